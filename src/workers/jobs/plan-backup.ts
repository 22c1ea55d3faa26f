import { planBackup } from '../../fs/copies/plan-backup.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(planBackup);
