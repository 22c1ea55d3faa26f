import { followChanges } from '../../indexers/media/follow-changes.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(followChanges);
