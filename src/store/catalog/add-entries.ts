// Records files that Alcove has itself put on a disk and read back, with no walk of that disk.
import { comparePaths } from '../../base/bytes.ts';
import { randomId } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import { snapshotFile, type StoredIndex } from '../indexes.ts';
import type { Entry } from '../snapshot/entry.ts';
import { ancestorsAfter, nextSerial } from './history.ts';
import { isLeftOver } from './marks.ts';
import { type NewScan, type ScanMeta, withScan, writeScan } from './scan-meta.ts';

const BATCH = 1024;

/** Writes a catalog's current scan to `output` as its own descendant, with `added` in place of any entries of those paths. */
export function addToScan(
  index: StoredIndex,
  output: string,
  added: Entry[],
  changes: Partial<ScanMeta>,
  onBatch: () => void,
): Promise<NewScan> {
  const [current] = index.scans;
  if (!current) throw new AlcoveError('not-found', `${index.name} has not been scanned yet`);
  // A rescan that found no change has updated these in the head only.
  const { free, total, warnings, root, mounts, mountedDisks, binding, verified } = current;
  const latest = { free, total, warnings, root, mounts, mountedDisks, binding, verified };
  const lineage = { id: randomId(), ancestors: ancestorsAfter(current), serial: nextSerial(index.scans) };
  const sorted = added.toSorted((a, b) => comparePaths(a.path, b.path));
  return withScan(snapshotFile(index.folder, current), (snapshot, original) =>
    writeScan(output, merged(snapshot.entries(), sorted, onBatch), () => ({
      ...original,
      ...latest,
      ...lineage,
      ...changes,
    })),
  );
}

async function* merged(earlier: AsyncIterable<Entry[]>, added: Entry[], onBatch: () => void): AsyncGenerator<Entry[]> {
  let next = 0;
  /** The earlier entries that start with this are of a folder or an archive that something else has replaced. */
  let goneBelow: string | undefined;
  for await (const batch of earlier) {
    const entries: Entry[] = [];
    for (const old of batch) {
      if (isLeftOver(old) || (goneBelow !== undefined && old.path.startsWith(goneBelow))) continue;
      let entry = added[next];
      for (; entry && comparePaths(entry.path, old.path) < 0; entry = added[++next]) entries.push(entry);
      if (entry?.path !== old.path) {
        entries.push(old);
        continue;
      }
      next++;
      const isSame = entry.type === old.type && entry.hash === old.hash;
      if (!isSame) goneBelow = `${old.path}/`;
      entries.push(isSame ? renewed(old, entry) : entry);
    }
    onBatch();
    yield entries;
  }
  for (; next < added.length; next += BATCH) yield added.slice(next, next + BATCH);
}

/** What was known of the contents still holds. The marks of doubt and the old inode's do not, but a folder stays unseen. */
function renewed(old: Entry, entry: Entry): Entry {
  if (old.type === 'dir') return { ...old, ...entry };
  const doubts = { rotted: undefined, rottedHash: undefined, unconfirmed: undefined, hashedEarly: undefined };
  const identity = { inode: undefined, birth: undefined, linkGroup: undefined, links: undefined, unseen: undefined };
  return { ...old, ...doubts, ...identity, ...entry };
}
