import { pathFacts } from '../../indexers/path-facts.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((paths: string[], onProgress) =>
  paths.map((path, done) => {
    onProgress({ activity: 'looking', done, unit: 'entries' });
    return pathFacts(path);
  }),
);
