import { type RefreshOrder, surveyCopies } from '../../fs/copies/playlist/refresh.ts';
import { gatherWithKnownMoves } from '../playlist/gather-in-job.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((order: RefreshOrder, onProgress) => surveyCopies(order, onProgress, gatherWithKnownMoves));
