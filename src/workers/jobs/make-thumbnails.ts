import { makeThumbnails } from '../../indexers/media/make-thumbnails.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(makeThumbnails);
