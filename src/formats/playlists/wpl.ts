import { entryOf, type ListEntry } from './entry.ts';
import { markupRefusal, readMarkup } from './markup.ts';

const TRACK_ELEMENTS = ['media', 'audio', 'video', 'ref', 'img'];

/** Windows Media Player's WPL and Zune's ZPL. Both are SMIL, whose own elements for tracks are read too. */
export async function readWpl(text: string, file: string): Promise<ListEntry[]> {
  const entries: ListEntry[] = [];
  let hasRules = false;
  await readMarkup(text, file, {
    entries,
    name: 'WPL',
    root: 'smil',
    open(path, { src = '', tracktitle, title }) {
      const name = path.at(-1) ?? '';
      if (path[1] !== 'head' && TRACK_ELEMENTS.includes(name)) entries.push(entryOf([src], tracktitle ?? title));
      if (name !== 'smartplaylist') return;
      hasRules = true;
      entries.push(entryOf([], 'the rules of an auto playlist'));
    },
  });
  if (hasRules && entries.every((entry) => entry.unlocated))
    throw markupRefusal('this is an auto playlist of Windows Media Player or Zune: it holds rules, and no files', file);
  return entries;
}
