import { findMoved } from '../../indexers/entries/find-moved.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(findMoved);
