import type { Finder, Miss, FoundName } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import type { Original } from '../../originals/originals.ts';
import type { LinkTimes } from './links.ts';

/** An entry that was found. Without `original` or `target` it is its own original, which saves an object for each entry. */
export interface Item {
  /** Where it is listed. One of `symlinks`, which is never looked for, has no folder. */
  folder?: CachedFolder;
  name: string;
  /** The file that a listed link leads to. */
  original?: Original;
  /** It can be shown only as a link, with this text. */
  target?: string;
  sidecar?: true;
  /** The name of the list that brought it, if the layout shows that. */
  list?: string;
  /** The path of the folder in which a template puts it. */
  shownIn?: string;
  /** The name that a template gives it, which may still be too long, or be taken. */
  shownAs?: string;
  /** It is the item before it once more, in another of a template's folders. */
  again?: true;
  /** For a link that was made or touched in the mount. */
  times?: LinkTimes;
}

const IS_FOLDER: Miss = { miss: 'unusable', why: 'it is a folder, which only `symlinks` can show' };
const SPECIAL: Miss = { miss: 'unusable', why: 'it is not a regular file' };

export function originalOf(item: Item): Original | undefined {
  return item.original ?? (item.target === undefined ? (item as Original) : undefined);
}

/** Two items that have the same identity are one file, listed twice. */
export function itemIdentity({ folder, name, target }: Item): string {
  return folder ? `${folder.real}/${name}` : `->${target}`;
}

/** What to show for a name that is there. */
export async function itemAt(found: FoundName, finder: Finder, followLinks: boolean): Promise<Item | Miss> {
  const { folder, name, observation } = found;
  if (observation === 'file') return { folder, name };
  if (!observation.startsWith('->')) return observation === 'dir' ? IS_FOLDER : SPECIAL;
  const end = await finder.follow(found);
  if ('miss' in end && end.miss === 'own') return end;
  const text = observation.slice(2);
  if (!followLinks) return { folder, name, target: text };
  if ('miss' in end)
    return end.miss === 'absent' ? { miss: 'unusable', why: `it is a link to ${text}, which is not there` } : end;
  if (end.observation === 'file') return { folder, name, original: end };
  return { folder, name, target: text.startsWith('/') ? text : `${folder.real}/${text}` };
}
