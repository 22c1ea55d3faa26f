import { rememberEntries } from '../../indexers/entries/remember.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(rememberEntries);
