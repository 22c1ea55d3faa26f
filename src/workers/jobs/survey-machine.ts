import type { Paths } from '../../base/paths.ts';
import { surveyMachine } from '../../indexers/survey/survey.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((paths: Paths, onProgress) => {
  let done = 0;
  return surveyMachine(paths, () => onProgress({ activity: 'looking', done: ++done, unit: 'entries' }));
});
