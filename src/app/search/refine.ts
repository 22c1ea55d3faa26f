import { join } from 'node:path';
import { type Mount, readMountTable } from '../../base/mount-table.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import type { Condition } from '../../search/conditions.ts';
import { type Matches, matchesOf } from '../../search/query.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { OperationContext } from '../operation.ts';
import { lookAt } from './look-at.ts';

/** How many matches are looked up together. A search with a limit may look up that many more than it needs. */
const LOOKED_UP_AT_ONCE = 256;

export interface Refinement {
  /** Keep only what exists now, as real paths. */
  existing: boolean;
  /** Look up the size and time of a database's matches on the disk, since a database holds names only. */
  lookUp: boolean;
  conditions: Condition[];
  limit: number;
}

/** Applies the filters that an index alone can't answer. */
export async function* refine(
  found: AsyncIterable<Matches>,
  refinement: Refinement,
  context: OperationContext,
): AsyncGenerator<Matches> {
  const { existing, lookUp, conditions } = refinement;
  const connectedRoot = rootFinder();
  const current = async (index: StoredIndex, entries: Entry[]): Promise<(Entry | undefined)[]> => {
    if (index.kind === 'Database') {
      if (!existing && !lookUp) return entries;
      const now = await lookAt(
        entries.map(({ path }) => path),
        context,
      );
      return existing ? now : now.map((entry, at) => entry ?? entries[at]);
    }
    if (!existing) return entries;
    const root = connectedRoot(index);
    if (root === undefined) return [];
    return lookAt(
      entries.filter(({ member }) => !member).map(({ path }) => join(root, path)),
      context,
    );
  };
  let wanted = refinement.limit;
  for await (const { index, entries } of found) {
    const kept: Entry[] = [];
    for (let first = 0; first < entries.length && kept.length < wanted; first += LOOKED_UP_AT_ONCE) {
      for (const entry of await current(index, entries.slice(first, first + LOOKED_UP_AT_ONCE))) {
        if (entry && kept.length < wanted && conditions.every((holds) => holds(entry))) kept.push(entry);
      }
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
