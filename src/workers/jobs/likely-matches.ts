import { likelyMatches } from '../../indexers/entries/likely-matches.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(likelyMatches);
