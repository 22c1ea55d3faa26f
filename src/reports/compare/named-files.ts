import { matchesWildcard } from '../../base/wildcard.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { normalName, normalNameOf } from '../browse/same-name.ts';
import { filesMatching, type MatchingFile } from './match.ts';

/**
 * The files that have a name, or whose paths end in it if it has slashes. Their copies under other names follow.
 * If no file has exactly that name, `*` and `?` in it are wildcards.
 */
export async function* filesCalled(
  name: string,
  catalogs: IndexPath[],
  signal?: AbortSignal,
): AsyncGenerator<MatchingFile<'name' | 'hash'>> {
  const parts = normalName(name).split('/');
  const lastPart = parts.at(-1) ?? '';
  const endsIn = (path: string, fits: (part: string, text: string) => boolean): boolean => {
    if (!fits(lastPart, normalNameOf(path))) return false;
    const names = normalName(path).split('/').slice(-parts.length);
    return names.length === parts.length && parts.every((part, at) => fits(part, names[at]!));
  };
  const isEqual = (part: string, text: string): boolean => part === text;
  for (const fits of /[*?]/.test(name) ? [isEqual, matchesWildcard] : [isEqual]) {
    const hashes = new Set<string | undefined>();
    const byName = ({ path }: Entry): 'name' | undefined => (endsIn(path, fits) ? 'name' : undefined);
    let isFound = false;
    for await (const match of filesMatching(byName, catalogs, signal)) {
      isFound = true;
      const { hash, size, unconfirmed } = match.entry;
      if (hash !== undefined && size !== 0 && !unconfirmed) hashes.add(hash);
      yield match;
    }
    const byHash = (entry: Entry): 'hash' | undefined =>
      hashes.has(entry.hash) && !byName(entry) ? 'hash' : undefined;
    if (hashes.size > 0) yield* filesMatching(byHash, catalogs, signal);
    if (isFound) return;
  }
}
