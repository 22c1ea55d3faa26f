import { repairFiles } from '../../fs/copies/repair-files.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(repairFiles);
