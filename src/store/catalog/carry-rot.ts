// Rot is a fact about the disk, so it is carried over when another scan takes the place of the one that knows of it.
import type { Entry } from '../snapshot/entry.ts';
import type { ReadingOf } from './amend.ts';
import { withScan } from './scan-meta.ts';

/** The rot in the scan in `file`, as readings for another scan. Undefined if it has none. */
export async function rotIn(file: string): Promise<ReadingOf | undefined> {
  const byKey = new Map<string, Entry>();
  await withScan(file, async (snapshot, scan) => {
    if (!scan.rotted) return;
    for await (const batch of snapshot.entries()) {
      for (const entry of batch.filter(({ rotted }) => rotted !== undefined)) {
        for (const key of keysOf(entry)) byKey.set(key, entry);
      }
    }
  });
  if (byKey.size === 0) return undefined;
  return (entry) => {
    const same = keysOf(entry)
      .map((key) => byKey.get(key))
      .find((other) => other !== undefined);
    return same?.rotted === undefined ? undefined : { is: 'rotted', at: same.rotted, hash: same.rottedHash };
  };
}

/** A file is found again by its hash, and by its path or, if it was moved, its inode. */
function keysOf({ hash, path, inode, volume }: Entry): string[] {
  return inode === undefined ? [`${hash}/${path}`] : [`${hash}/${path}`, `${hash} ${volume} ${inode}`];
}
