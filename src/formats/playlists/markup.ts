// What XSPF, WPL and ASX have in common. Players write them loosely, so letter case, namespaces and a bare `&` are forgiven.
import { AlcoveError } from '../../base/error.ts';
import { type ListEntry, MAX_LINES, tooLong } from './entry.ts';
import { isRemote } from './file-url.ts';

const MAX_DEPTH = 100;

export interface MarkupReader {
  /** The format, for messages. */
  name: string;
  root: string;
  /** `path` holds the names of the elements from the root down to this one. */
  open(path: readonly string[], attributes: Record<string, string | undefined>): void;
  /** `text` is what the element holds after its last child. */
  close?(path: readonly string[], text: string): void;
  /** Where `open` and `close` put the tracks. */
  entries: ListEntry[];
}

/** The name of the first element, if the text starts as XML or HTML does. */
export function rootElementOf(start: string): string | undefined {
  const body = start.replace(/^(?:\s|<\?[^>]*>|<!--(?:(?!-->).)*-->|<!doctype(?:[^[>]|\[[^\]]*\])*>)*/is, '');
  // A path may start with `<unknown>`, but no tag follows it.
  const tag = body === start ? /^<([a-z][\w:.-]*)(?:\s[^<>]*)?(?:\/>\s*$|>\s*<)/i : /^<([a-z][\w:.-]*)/i;
  const name = tag.exec(body)?.[1];
  return name === undefined ? undefined : localName(name);
}

function localName(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1).toLowerCase();
}

export function markupRefusal(message: string, file: string): AlcoveError {
  return new AlcoveError('bad-input', message, { position: { file }, remedy: 'Save it again as XSPF, M3U or PLS.' });
}

export async function readMarkup(text: string, file: string, reader: MarkupReader): Promise<void> {
  const { Parser } = await import('htmlparser2');
  const { entries } = reader;
  const path: string[] = [];
  let content = '';
  let complete = false;

  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        const name = localName(tag);
        if (path.length === 0 && name !== reader.root)
          throw markupRefusal(`this is no ${reader.name} list: it starts with <${tag.slice(0, 40)}>`, file);
        if (path.length === MAX_DEPTH) throw markupRefusal('its elements are nested too deeply', file);
        path.push(name);
        content = '';
        reader.open(path, attributes);
      },
      ontext(piece) {
        content += piece;
      },
      onclosetag(_tag, implied) {
        // A tag that is cut off is closed without having been opened.
        if (path.length === 0) return;
        reader.close?.(path, content.trim());
        if (entries.length > MAX_LINES) throw tooLong(file, 'tracks');
        // The parser implies an end tag both at the end of a cut-off file and after `<playlist/>`.
        if (path.length === 1)
          complete = !implied || /^<[^<]*\/>$/.test(text.slice(parser.startIndex, parser.endIndex + 1));
        path.pop();
        content = '';
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  parser.end(text);
  if (complete) return;
  throw markupRefusal(`the list is cut off, or is no ${reader.name} list: </${reader.root}> is missing`, file);
}

/** An address, counted from a base address unless it stands alone. */
export function resolveAgainst(base: string, address: string): string {
  const standsAlone = isRemote(address) || /^(file:|[/\\]|[a-z]:)/i.test(address);
  return standsAlone ? address : base.slice(0, Math.max(base.lastIndexOf('/'), base.lastIndexOf('\\')) + 1) + address;
}
