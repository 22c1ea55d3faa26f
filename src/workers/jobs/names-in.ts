import { namesIn } from '../../indexers/names-in.ts';
import { serveJob } from '../serve-job.ts';

serveJob(namesIn);
