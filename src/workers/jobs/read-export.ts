import { readExport } from '../../indexers/catalog/read-export.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(readExport);
