import { writeExport } from '../../indexers/catalog/write-export.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(writeExport);
