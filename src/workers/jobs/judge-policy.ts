import { judgePolicy } from '../../indexers/copies/judge.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(judgePolicy);
