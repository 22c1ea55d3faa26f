import { fillDisk } from '../../fs/copies/fill-disk.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(fillDisk);
