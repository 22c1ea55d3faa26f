import { entryOf, type ListEntry } from './entry.ts';
import { readMarkup, resolveAgainst } from './markup.ts';

/** Windows Media's ASX, also named WAX and WVX. An entry's `<ref>`s are addresses of the same track. */
export async function readAsx(text: string, file: string): Promise<ListEntry[]> {
  let listBase = '';
  let entry: { addresses: string[]; base: string; title?: string } | undefined;
  const entries: ListEntry[] = [];
  // Elements are often left open, so an entry also ends where the next one starts.
  const endEntry = (): void => {
    if (!entry) return;
    const { addresses, base, title } = entry;
    const resolved = addresses.filter((address) => address !== '').map((address) => resolveAgainst(base, address));
    entries.push(entryOf(resolved, title));
    entry = undefined;
  };

  await readMarkup(text, file, {
    entries,
    name: 'ASX',
    root: 'asx',
    open(path, { href = '' }) {
      const name = path.at(-1);
      if (name === 'base') {
        const base = /[/\\]$|^$/.test(href) ? href : `${href}/`;
        if (entry) entry.base = base;
        else listBase = base;
      } else if (name === 'ref' && entry) {
        entry.addresses.push(href.trim());
      } else if (name === 'entry' || name === 'entryref' || name === 'ref') {
        endEntry();
        entry = { addresses: [href.trim()], base: listBase };
        if (name !== 'entry') endEntry();
      }
    },
    close(path, content) {
      if (path.at(-1) === 'title' && entry) entry.title = content;
      if (path.at(-1) === 'entry') endEntry();
    },
  });
  return entries;
}
