import { AlcoveError } from '../../../base/error.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { BLOCK_ENTRIES, TreeWriter } from '../../../store/snapshot/tree-writer.ts';
import { PreviousScan } from '../previous-scan.ts';

export interface Folding {
  snapshot: string;
  /** The file to write. */
  output: string;
  /** The new snapshot's id. */
  id: string;
}

/** Writes a snapshot that holds another's entries with their logged changes, and returns how many. It reads no folder. */
export async function foldChanges({ snapshot, output, id }: Folding, onProgress: OnProgress): Promise<number> {
  const previous = await PreviousScan.load(snapshot);
  if (previous.depth < 0) throw new AlcoveError('damaged', `${snapshot} is missing or damaged`);
  const writer = await TreeWriter.create(output, 'stamps');
  writer.recall = (bytes) => previous.recall(bytes);
  try {
    for (; previous.depth >= 0; previous.advance()) {
      // Blocks that end where they did before can come out the same, and then need no compressing.
      if (previous.startsBlock) writer.cut(BLOCK_ENTRIES / 4);
      writer.add(previous.depth, previous.name, previous.kind, previous.stamp);
      if (!writer.full) continue;
      onProgress({ activity: 'scanning', done: writer.entries, unit: 'entries' });
      await writer.drain();
    }
    return (await writer.finish({ ...previous.meta, id })).entries;
  } catch (error) {
    await writer.abort();
    throw error;
  }
}
