// A Mac stores `é` as two code points (NFD), and most other systems as one (NFC). To a user they are one name.
import { childOf, nameOf } from '../../base/entry-path.ts';
import { matchesWildcard } from '../../base/wildcard.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { isAscii } from '../../store/snapshot/fold.ts';

/** The same text for all spellings of a name or a path. */
export function normalName(text: string): string {
  return isAscii(text) ? text : text.normalize('NFC');
}

export function normalNameOf(path: string): string {
  return normalName(nameOf(path));
}

export function hasWildcard(path: string): boolean {
  return /[*?]/.test(path);
}

/**
 * The entries that a typed path stands for, in walk order. At each level an exact name wins, then another spelling of
 * it, and only then do `*` and `?` count as wildcards.
 */
export async function* entriesNamed(snapshot: Snapshot, path: string, wildcards: boolean): AsyncGenerator<Entry> {
  const exact = await snapshot.entry(path);
  if (exact) {
    yield exact;
    return;
  }
  const root = path.startsWith('/') ? '/' : '';
  yield* entriesBelow(snapshot, root, path.slice(root.length).split('/'), wildcards);
}

async function* entriesBelow(
  snapshot: Snapshot,
  folder: string,
  [name = '', ...rest]: string[],
  wildcards: boolean,
): AsyncGenerator<Entry> {
  const follow = (entry: Entry): AsyncIterable<Entry> | Entry[] =>
    rest.length === 0 ? [entry] : entriesBelow(snapshot, entry.path, rest, wildcards);
  const wanted = normalName(name);
  const exact = await snapshot.entry(folder === '/' ? `/${name}` : childOf(folder, name));
  const spellings = exact ? [exact] : [];
  if (!isAscii(name)) {
    for await (const batch of snapshot.childBatches(folder)) {
      spellings.push(...batch.filter(({ path }) => path !== exact?.path && normalNameOf(path) === wanted));
    }
  }
  for (const spelling of spellings) {
    let isFound = false;
    for await (const entry of follow(spelling)) {
      isFound = true;
      yield entry;
    }
    if (isFound) return;
  }
  if (spellings.length > 0 || !wildcards || !hasWildcard(name)) return;
  for await (const batch of snapshot.childBatches(folder)) {
    for (const child of batch) {
      // A wildcard leads through folders only, or `*/x` would look into every archive.
      if (rest.length > 0 && child.type !== 'dir') continue;
      if (matchesWildcard(wanted, normalNameOf(child.path))) yield* follow(child);
    }
  }
}
