import { join } from 'node:path';
import { type Mount, readMountTable } from '../../base/mount-table.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { withShortPath } from '../../indexers/walk/short-path.ts';
import { entryAt } from '../../indexers/walk/stat-batch.ts';
import type { Condition } from '../../search/conditions.ts';
import { type Matches, matchesOf } from '../../search/query.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

export interface Refinement {
  /** Keep only what exists now, as real paths. */
  existing: boolean;
  /** Look up the size and time of a database's matches on the disk, since a database holds names only. */
  lookUp: boolean;
  conditions: Condition[];
  limit: number;
}

/** Applies the filters that an index alone can't answer. */
export async function* refine(found: AsyncIterable<Matches>, refinement: Refinement): AsyncGenerator<Matches> {
  const { existing, lookUp, conditions } = refinement;
  const connectedRoot = rootFinder();
  const current = (index: StoredIndex, entry: Entry): Entry | undefined => {
    if (index.kind === 'Database') {
      if (existing) return lookAt(entry.path);
      return lookUp ? (lookAt(entry.path) ?? entry) : entry;
    }
    if (!existing) return entry;
    const root = connectedRoot(index);
    return root === undefined || entry.member ? undefined : lookAt(join(root, entry.path));
  };
  let wanted = refinement.limit;
  for await (const { index, entries } of found) {
    const kept: Entry[] = [];
    for (const recorded of entries) {
      if (kept.length === wanted) break;
      const entry = current(index, recorded);
      if (entry && conditions.every((holds) => holds(entry))) kept.push(entry);
    }
    // Real paths are absolute, so they are shown as a database's are.
    const shown: StoredIndex = existing ? { ...index, kind: 'Database' } : index;
    if (kept.length > 0) yield matchesOf(shown, kept);
    wanted -= kept.length;
    if (wanted === 0) return;
  }
}

/** Gives a function that says where a catalog's disk is mounted, and looks only once for each. */
function rootFinder(): (index: StoredIndex) => string | undefined {
  const roots = new Map<string, string | undefined>();
  let mounts: Mount[] | undefined;
  return (index) => {
    mounts ??= readMountTable();
    if (!roots.has(index.folder)) roots.set(index.folder, locateCatalog(index, mounts));
    return roots.get(index.folder);
  };
}

function lookAt(path: string): Entry | undefined {
  try {
    return withShortPath(path, (short) => entryAt(short, path));
  } catch {
    return undefined;
  }
}
