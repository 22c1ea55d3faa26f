import { scanFolder } from '../../indexers/catalog/scan-folder.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(scanFolder);
