import { type RefreshOrder, surveyCopies } from '../../fs/copies/playlist/refresh.ts';
import { gatherWithoutRecording } from '../playlist/gather-in-job.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((order: RefreshOrder, onProgress) =>
  surveyCopies(order, onProgress, gatherWithoutRecording(onProgress)),
);
