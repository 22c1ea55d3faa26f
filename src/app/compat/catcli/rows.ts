// What catcli's listings say about a storage or an entry, as plain data.
import { nameOf } from '../../../base/entry-path.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { catcliPath, type StorageEntry } from './locate.ts';
import type { MirroredStorage } from './mirror.ts';

export interface Row {
  /** A member lies in an archive. */
  type: 'storage' | 'member' | Entry['type'];
  storage: Pick<MirroredStorage, 'name' | 'description' | 'free' | 'total' | 'indexedAt'>;
  name: string;
  /** `storage/dir/name`. */
  path: string;
  /** For a storage or a folder, the size of all the files below it. */
  size: number;
  /** Only a storage or a folder has it. */
  children?: number;
  /** Seconds since 1970. */
  mtime?: number;
  hash?: string;
  /** The name of the archive that holds a member. */
  archive?: string;
}

/** Makes the rows of one listing. It remembers the last archive, whose members come one after another. */
export function rowMaker(): (found: StorageEntry) => Promise<Row> {
  let lastArchive: { storage: MirroredStorage; path: string } | undefined;

  async function archiveHolding({ storage, snapshot, entry }: StorageEntry): Promise<string> {
    if (lastArchive?.storage === storage && entry.path.startsWith(`${lastArchive.path}/`)) return lastArchive.path;
    let path = entry.path;
    while ((await snapshot.entry(path))?.member) path = path.slice(0, path.lastIndexOf('/'));
    lastArchive = { storage, path };
    return path;
  }

  return async (found) => {
    const { storage, snapshot, entry } = found;
    const isStorage = entry.path === '';
    const row: Row = {
      type: isStorage ? 'storage' : entry.type,
      storage,
      name: isStorage ? storage.name : nameOf(entry.path),
      path: catcliPath(storage, entry),
      size: entry.size ?? 0,
      mtime: entry.mtime,
      hash: entry.hash,
    };
    if (entry.member) return { ...row, type: 'member', size: 0, archive: nameOf(await archiveHolding(found)) };
    if (entry.type !== 'dir') return row;
    const totals = await snapshot.totalsOf(entry.path);
    return { ...row, size: totals?.size ?? 0, children: await countChildren(found) };
  };
}

async function countChildren({ snapshot, entry }: StorageEntry): Promise<number> {
  let count = 0;
  for await (const batch of snapshot.childBatches(entry.path)) count += batch.length;
  return count;
}
