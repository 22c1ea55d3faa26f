import { inspectExport } from '../../formats/catalog-export/inspect.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((file: string, onProgress) =>
  inspectExport(file, () => onProgress({ activity: 'looking', done: 0, unit: 'entries' })),
);
