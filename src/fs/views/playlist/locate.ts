import type { ListEntry } from '../../../formats/playlists/entry.ts';
import { pathInUrl } from '../../../formats/playlists/file-url.ts';
import { type Rewrite, spellingsOf } from '../../../formats/playlists/spellings.ts';
import { ABSENT, type Finder, type Miss, type FoundName } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';

/** What a list's entries are resolved against. */
export interface ListOrigin {
  finder: Finder;
  /** The list's folder. */
  from: CachedFolder;
  rewrites: Rewrite[];
  home: string;
}

/** Finds a list's entry: as it is written, then in each other spelling, and only then in another letter case. */
export async function locateEntry(
  entry: ListEntry,
  { finder, from, rewrites, home }: ListOrigin,
): Promise<FoundName | Miss> {
  const literal = await finder.find(entry.text, from);
  if (!('miss' in literal) || literal.miss === 'own' || entry.doubtful) return literal;
  const paths = spellingsOf(entry.text, rewrites);
  for (const text of entry.alternatives ?? []) paths.push(...spellingsOf(text, rewrites));
  for (const path of paths) if (path.startsWith('~/')) paths.push(home + path.slice(1));
  let miss = ABSENT;
  for (const loosely of [false, true]) {
    for (const path of paths) {
      const found = path === entry.text && !loosely ? literal : await finder.find(path, from, loosely);
      if (!('miss' in found) || found.miss === 'own' || found.miss === 'ambiguous') return found;
      // A whole Windows path is too long to be one name, which says nothing about the file.
      if (miss === ABSENT && !path.includes('\\')) miss = found;
    }
  }
  return miss;
}

export function isRelative({ text }: ListEntry): boolean {
  return !/^\s*"?([/\\]|[a-z]:[/\\])/i.test(pathInUrl(text) ?? text);
}
