import { scrubDisk } from '../../indexers/compare/scrub.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(scrubDisk);
