import { surveyCopies } from '../../fs/copies/playlist/refresh.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(surveyCopies);
