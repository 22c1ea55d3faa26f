import { replayChanges } from '../../fs/mount/direct/replay-changes.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(replayChanges);
