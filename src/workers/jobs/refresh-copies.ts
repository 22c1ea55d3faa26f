import { type RefreshOrder, refreshCopies } from '../../fs/copies/playlist/refresh.ts';
import { gatherAndRecord } from '../playlist/gather-in-job.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob((order: RefreshOrder, onProgress) =>
  refreshCopies(order, onProgress, gatherAndRecord(onProgress)),
);
