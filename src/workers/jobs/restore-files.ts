import { restoreFiles } from '../../fs/copies/restore-files.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(restoreFiles);
