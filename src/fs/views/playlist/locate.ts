import type { TextEncoding } from '../../../formats/encodings.ts';
import type { ListEntry } from '../../../formats/playlists/entry.ts';
import { pathInUrl } from '../../../formats/playlists/file-url.ts';
import { type Rewrite, spellingsOf } from '../../../formats/playlists/spellings.ts';
import { ABSENT, type Finder, type Miss, type FoundName } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';

/** What a list's entries are resolved against. */
export interface ListOrigin {
  finder: Finder;
  /** Where relative paths start: the list's folder, or `base`. */
  from: CachedFolder;
  /** The other of the two, if there is a `base`. */
  otherwiseFrom?: CachedFolder;
  encodings: TextEncoding[];
  rewrites: Rewrite[];
  home: string;
}

/** Finds a list's entry: as it is written, then in each other spelling, and only then in another letter case. */
export async function locateEntry(
  entry: ListEntry,
  { finder, from, otherwiseFrom, encodings, rewrites, home }: ListOrigin,
): Promise<FoundName | Miss> {
  const literal = await finder.find(entry.text, from);
  if (!('miss' in literal) || literal.miss === 'own' || entry.doubtful) return literal;
  const paths = spellingsOf(entry.text, rewrites, encodings);
  for (const text of entry.alternatives ?? []) paths.push(...spellingsOf(text, rewrites, encodings));
  for (const path of paths) if (path.startsWith('~/')) paths.push(home + path.slice(1));
  let miss = ABSENT;
  for (const loosely of [false, true]) {
    for (const path of paths) {
      // A loose match would read these bytes as Windows-1252, whatever the list's encoding.
      if (loosely && encodings.length > 0 && !path.isWellFormed()) continue;
      const found = path === entry.text && !loosely ? literal : await finder.find(path, from, loosely);
      if (!('miss' in found) || found.miss === 'own' || found.miss === 'ambiguous') return found;
      // A whole Windows path is too long to be one name, which says nothing about the file.
      if (miss === ABSENT && !path.includes('\\')) miss = found;
    }
  }
  if (!otherwiseFrom || miss !== ABSENT) return miss;
  return locateEntry(entry, { finder, from: otherwiseFrom, encodings, rewrites, home });
}

export function isRelative({ text }: ListEntry): boolean {
  return !/^\s*"?([/\\]|[a-z]:[/\\])/i.test(pathInUrl(text) ?? text);
}
