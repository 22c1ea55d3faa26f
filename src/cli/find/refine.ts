import { join } from 'node:path';
import { type Mount, readMountTable } from '../../base/mount-table.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { withShortPath } from '../../indexers/walk/short-path.ts';
import { entryAt } from '../../indexers/walk/stat-batch.ts';
import { type Matches, matchesOf } from '../../search/query.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { Condition } from '../../search/conditions.ts';

export interface Refinement {
  /** Only what exists now, as real paths. */
  existing: boolean;
  /** A database holds names only, so its matches are looked up on the disk. */
  details: boolean;
  conditions: Condition[];
  limit: number;
}

/** Applies what the index alone can't answer. */
export async function* refine(
  found: AsyncIterable<Matches>,
  { existing, details, conditions, limit }: Refinement,
): AsyncGenerator<Matches> {
  const roots = new Map<string, string | undefined>();
  let mounts: Mount[] | undefined;
  for await (const { index, entries } of found) {
    const isCatalog = index.kind === 'Catalog';
    if (existing && isCatalog && !roots.has(index.folder)) {
      roots.set(index.folder, locateCatalog(index, (mounts ??= readMountTable())));
    }
    const root = roots.get(index.folder);
    const current = (entry: Entry): Entry | undefined => {
      if (!isCatalog) return existing || details ? (lookAt(entry.path) ?? (existing ? undefined : entry)) : entry;
      if (!existing) return entry;
      return root === undefined || entry.member ? undefined : lookAt(join(root, entry.path));
    };
    const kept: Entry[] = [];
    for (let at = 0; at < entries.length && kept.length < limit; at++) {
      const entry = current(entries[at]!);
      if (entry && conditions.every((holds) => holds(entry))) kept.push(entry);
    }
    // Real paths are printed as a database's are.
    const shown: StoredIndex = existing ? { ...index, kind: 'Database' } : index;
    if (kept.length > 0) yield matchesOf(shown, kept);
    if ((limit -= kept.length) === 0) return;
  }
}

function lookAt(path: string): Entry | undefined {
  try {
    return withShortPath(path, (short) => entryAt(short, path));
  } catch {
    return undefined;
  }
}
