import { compareFolders } from '../../indexers/database/live/compare-folders.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(compareFolders);
