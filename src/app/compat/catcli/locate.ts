// catcli's paths, `storage/dir/name`, and the entries that they name.
import { comparePaths } from '../../../base/bytes.ts';
import { childOf, nameOf } from '../../../base/entry-path.ts';
import { matchesWildcard } from '../../../base/wildcard.ts';
import { openTree } from '../../../reports/browse/tree.ts';
import type { Entry, Snapshot } from '../../../store/snapshot/entry.ts';
import type { Mirror, MirroredStorage } from './mirror.ts';

/** An entry of a storage whose snapshot is open. The root entry stands for the storage itself. */
export interface StorageEntry {
  storage: MirroredStorage;
  snapshot: Snapshot;
  entry: Entry;
}

export function catcliPath(storage: MirroredStorage, entry: Entry): string {
  return entry.path === '' ? storage.name : `${storage.name}/${entry.path}`;
}

/** The names in a path. catcli calls the folder above all storages `/top`. */
export function namesInPath(path: string): string[] {
  return path
    .replace(/^\/top(\/|$)/, '')
    .split('/')
    .filter((name) => name !== '' && name !== '.');
}

/** What a path names, with `*` and `?` in any of its names. An empty path names every storage. */
export async function* locate(mirror: Mirror, path: string, largestFirst = false): AsyncGenerator<StorageEntry> {
  const sizeOf = ({ index }: MirroredStorage): number => (largestFirst ? (index.scans[0]?.size ?? 0) : 0);
  const starts = storagesNamedBy(path, mirror.storages);
  starts.sort((a, b) => sizeOf(b.storage) - sizeOf(a.storage) || comparePaths(a.storage.name, b.storage.name));
  for (const { storage, names } of starts) {
    const { snapshot, top } = await openTree({ index: storage.index, path: '' });
    try {
      for await (const entry of descend(snapshot, top, names)) yield { storage, snapshot, entry };
    } finally {
      await snapshot.close();
    }
  }
}

/** The storages that a path starts with, each with the names that follow. */
function storagesNamedBy(path: string, storages: MirroredStorage[]): { storage: MirroredStorage; names: string[] }[] {
  const withSlash = storages.filter(({ name }) => name.includes('/') && `${path}/`.startsWith(`${name}/`));
  if (withSlash.length > 0) {
    return withSlash.map((storage) => ({ storage, names: namesInPath(path.slice(storage.name.length)) }));
  }
  const [first = '*', ...names] = namesInPath(path);
  return storages.filter(({ name }) => matchesWildcard(first, name)).map((storage) => ({ storage, names }));
}

async function* descend(snapshot: Snapshot, from: Entry, [name, ...rest]: string[]): AsyncGenerator<Entry, void, void> {
  if (name === undefined) return yield from;
  const exact = await snapshot.entry(childOf(from.path, name));
  if (exact) return yield* descend(snapshot, exact, rest);
  if (!/[*?]/.test(name)) return;
  for (const child of await snapshot.children(from.path)) {
    if (matchesWildcard(name, nameOf(child.path))) yield* descend(snapshot, child, rest);
  }
}
