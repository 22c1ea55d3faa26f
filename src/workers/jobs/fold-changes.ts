import { foldChanges } from '../../indexers/database/live/fold-changes.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(foldChanges);
