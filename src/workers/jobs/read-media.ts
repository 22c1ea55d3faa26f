import { readMedia } from '../../indexers/media/read-media.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(readMedia);
