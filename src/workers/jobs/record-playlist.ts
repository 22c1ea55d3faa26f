import { recordPlaylist } from '../playlist/move-follower.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(recordPlaylist);
