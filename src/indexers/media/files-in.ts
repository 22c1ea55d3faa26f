import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { isMediaName } from './kinds.ts';

function isMediaFile({ type, member, path }: Entry): boolean {
  return type === 'file' && !member && isMediaName(path);
}

/** A scan's media files in walk order, so many at a time. `onBatch` is a sign of life, for a scan that has few of them. */
export async function* mediaFilesIn(snapshot: Snapshot, count: number, onBatch: () => void): AsyncGenerator<Entry[]> {
  let waiting: Entry[] = [];
  for await (const batch of snapshot.entries()) {
    onBatch();
    waiting = waiting.concat(batch.filter(isMediaFile));
    while (waiting.length >= count) yield waiting.splice(0, count);
  }
  if (waiting.length > 0) yield waiting;
}

export async function countMediaFiles(snapshot: Snapshot, onBatch: () => void): Promise<number> {
  let count = 0;
  for await (const files of mediaFilesIn(snapshot, 1024, onBatch)) count += files.length;
  return count;
}
