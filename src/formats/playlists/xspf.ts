import { entryOf, type ListEntry } from './entry.ts';
import { markupRefusal, readMarkup, resolveAgainst } from './markup.ts';

/** The elements that the standard allows in `<playlist>`, besides `<trackList>`. */
const PLAYLIST_FIELD =
  /^(title|creator|annotation|info|location|identifier|image|date|license|attribution|link|meta|extension)$/;

export async function readXspf(text: string, file: string): Promise<ListEntry[]> {
  /** The `xml:base` in force at each depth. */
  const bases: string[] = [];
  let locations: string[] = [];
  let title = '';
  let stranger: string | undefined;
  const entries: ListEntry[] = [];

  await readMarkup(text, file, {
    entries,
    name: 'XSPF',
    root: 'playlist',
    open(path, { 'xml:base': base }) {
      const outer = bases.at(-1) ?? '';
      bases.push(base === undefined ? outer : resolveAgainst(outer, base));
      const [, child = '', grandchild = 'track'] = path;
      if (path.length === 2 && child !== 'tracklist' && !PLAYLIST_FIELD.test(child)) stranger ??= child;
      if (child === 'tracklist' && grandchild !== 'track') stranger ??= grandchild;
    },
    close(path, content) {
      const base = bases.pop() ?? '';
      if (path[1] !== 'tracklist' || path[2] !== 'track') return;
      if (path.length === 4 && path[3] === 'location' && content) locations.push(resolveAgainst(base, content));
      if (path.length === 4 && path[3] === 'title') title = content;
      if (path.length > 3) return;
      entries.push(entryOf(locations, title));
      locations = [];
      title = '';
    },
  });
  // Many programs have a format of their own that also starts with <playlist>.
  if (entries.length === 0 && stranger !== undefined)
    throw markupRefusal(`this is no XSPF list: it has <${stranger.slice(0, 40)}>, and no track in a <trackList>`, file);
  return entries;
}
