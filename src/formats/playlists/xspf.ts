import { AlcoveError } from '../../base/error.ts';
import { type ListEntry, MAX_LINES, tooLong } from './entry.ts';
import { isRemote } from './file-url.ts';

const MAX_DEPTH = 100;
/** The elements from the root down to a track's address, and the depths of three of them. */
const LOCATION_PATH = ['playlist', 'tracklist', 'track', 'location'];
const PLAYLIST = 1;
const TRACK = 3;
const LOCATION = 4;

export async function readXspf(text: string, file: string): Promise<ListEntry[]> {
  const { Parser } = await import('htmlparser2');
  const refuse = (message: string): AlcoveError =>
    new AlcoveError('bad-input', message, { position: { file }, remedy: 'Save it again as XSPF, M3U or PLS.' });
  const entries: ListEntry[] = [];
  const open: { name: string; base: string }[] = [];
  const isAt = (depth: number): boolean =>
    open.length === depth && open.every(({ name }, at) => name === LOCATION_PATH[at]);
  let locations: string[] = [];
  let content = '';
  let complete = false;

  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        const name = tag.slice(tag.indexOf(':') + 1).toLowerCase();
        if (open.length === 0 && name !== 'playlist')
          throw refuse(`this is no XSPF list: it starts with <${tag.slice(0, 40)}>`);
        if (open.length === MAX_DEPTH) throw refuse('its elements are nested too deeply');
        const outer = open.at(-1)?.base ?? '';
        const base = attributes['xml:base'];
        open.push({ name, base: base === undefined ? outer : resolveAgainst(outer, base) });
        content = '';
      },
      ontext(piece) {
        if (isAt(LOCATION)) content += piece;
      },
      onclosetag(_tag, implied) {
        if (isAt(LOCATION) && content.trim()) locations.push(resolveAgainst(open.at(-1)?.base ?? '', content.trim()));
        const first = locations[0];
        if (isAt(TRACK) && first !== undefined) {
          const alternatives = locations.slice(1);
          entries.push(alternatives.length > 0 ? { text: first, alternatives } : { text: first });
          if (entries.length > MAX_LINES) throw tooLong(file, 'tracks');
          locations = [];
        }
        // The parser implies an end tag both at the end of a cut-off file and after `<playlist/>`.
        if (isAt(PLAYLIST))
          complete = !implied || /^<[^<]*\/>$/.test(text.slice(parser.startIndex, parser.endIndex + 1));
        open.pop();
      },
    },
    { xmlMode: true },
  );
  parser.end(text);
  if (!complete) throw refuse('the list is cut off, or is no XSPF list: </playlist> is missing');
  return entries;
}

/** Applies `xml:base`. */
function resolveAgainst(base: string, address: string): string {
  const standsAlone = isRemote(address) || /^(file:|[/\\]|[a-z]:)/i.test(address);
  return standsAlone ? address : base.slice(0, base.lastIndexOf('/') + 1) + address;
}
