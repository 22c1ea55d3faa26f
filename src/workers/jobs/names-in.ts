import { namesIn } from '../../indexers/names-in.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(namesIn);
