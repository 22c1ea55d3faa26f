import { scanDatabase } from '../../indexers/database/scan-database.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(scanDatabase);
