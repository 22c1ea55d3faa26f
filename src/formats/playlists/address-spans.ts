// Finds where a list's text holds its addresses, so that one can be replaced and every other byte left as it is.
import { DomUtils, parseDocument } from 'htmlparser2';
import type { FormatName } from './formats.ts';

/** One address in a list's text. */
export interface AddressSpan {
  start: number;
  end: number;
  /** What the format's reader makes of that text. */
  address: string;
  /** The text that gives another address, or undefined if the format can't hold it. */
  textFor(address: string): string | undefined;
}

/** It may also find text that only looks like an address, as in a comment. */
type SpanFinder = (text: string) => Iterable<AddressSpan>;

type Syntax = (written: string, match: RegExpExecArray) => Pick<AddressSpan, 'address' | 'textFor'>;

/** `pattern` has the flags `d` and `g`. The address is the last group that took part in the match. */
function spansOf(pattern: RegExp, syntax: Syntax): SpanFinder {
  return function* (text) {
    for (const match of text.matchAll(pattern)) {
      const [start = 0, end = 0] = match.indices?.findLast((group) => group !== undefined) ?? [];
      yield { start, end, ...syntax(text.slice(start, end), match) };
    }
  };
}

const inLine: Syntax = (address) => ({ address, textFor: (next) => (/\n|\r./s.test(next) ? undefined : next) });

const lineSpans = spansOf(/([^\r\n\x1a]+)/dg, inLine);

/** PlaylistFS's format keeps a CR as part of the line, unless there is no LF. */
const plainSpans: SpanFinder = (text) => (text.includes('\n') ? spansOf(/([^\n]+)/dg, inLine) : lineSpans)(text);

const plsSpans = spansOf(/(?<![^\r\n])[ \t]*file\d+[ \t]*=([^\r\n]+)/dgi, inLine);

const cueSpans = spansOf(
  /(?<![^\r\n])[ \t]*FILE[ \t]+(?:"([^\r\n]*)"|([^\s"][^\r\n]*?)(?:[ \t]\w+)?[ \t]*(?![^\r\n]))/dgi,
  (address, [, quoted]) => ({
    address,
    textFor(next) {
      if (/["\r\n]/.test(next)) return undefined;
      return quoted === undefined && /\s/.test(next) ? `"${next}"` : next;
    },
  }),
);

/** Of `Game.zip#Game.nes`, only the archive is an address. */
function withoutMember(syntax: Syntax): Syntax {
  return (written, match) => {
    const whole = syntax(written, match);
    const member = /(?<=\.(?:zip|7z|apk))#.*/is.exec(whole.address);
    if (!member) return whole;
    return { address: whole.address.slice(0, member.index), textFor: (next) => whole.textFor(next + member[0]) };
  };
}

const sixLineLplSpans = spansOf(/([^\r\n]+)/dg, withoutMember(inLine));

const jsonLplSpans = spansOf(
  /"path"\s*:\s*("(?:[^"\\]|\\.)*")/dg,
  withoutMember((written) => ({
    address: JSON.parse(written) as string,
    // Not `JSON.stringify` on the whole, which would spell out the bytes that are not UTF-8.
    textFor: (next) => `"${next.replace(/["\\\0-\x1f]/g, (character) => JSON.stringify(character).slice(1, -1))}"`,
  })),
);

function decodeXML(written: string): string {
  if (!written.includes('&')) return written;
  return DomUtils.textContent(parseDocument(written.replaceAll('<', '&lt;'), { xmlMode: true }));
}

function escaped(text: string, special: RegExp): string | undefined {
  const entities: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };
  return /[\0-\x1f]/.test(text) ? undefined : text.replace(special, (character) => `&${entities[character]};`);
}

const xspfSpans = spansOf(
  /<(?:[\w.-]+:)?location(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[\s*([^<>]*[^\s<>])\s*\]\]>|([^<]*[^\s<]))/dgi,
  (written, [, literal]) =>
    literal === undefined
      ? { address: decodeXML(written), textFor: (next) => escaped(next, /[&<>]/g) }
      : { address: written, textFor: (next) => (next.includes(']]>') ? undefined : next) },
);

const inAttribute: Syntax = (written, [, doubleQuoted, singleQuoted]) => ({
  address: decodeXML(written),
  textFor(next) {
    const text = escaped(next, singleQuoted === undefined ? /[&<>"]/g : /[&<>"']/g);
    const isBare = doubleQuoted === undefined && singleQuoted === undefined;
    return isBare && text !== undefined ? `"${text}"` : text;
  },
});

const wplSpans = spansOf(/\ssrc\s*=\s*(?:"([^"]+)"|'([^']+)'|([^\s"'>]+))/dgi, inAttribute);
const asxSpans = spansOf(
  /<(?:entry)?ref\s(?:[^<>]*?\s)?href\s*=\s*(?:"([^"]+)"|'([^']+)'|([^\s"'>]+))/dgi,
  inAttribute,
);

export const SPAN_FINDERS: Record<FormatName, SpanFinder> = {
  M3U: lineSpans,
  plain: plainSpans,
  PLS: plsSpans,
  CUE: cueSpans,
  XSPF: xspfSpans,
  WPL: wplSpans,
  ASX: asxSpans,
  LPL: jsonLplSpans,
  'six-line LPL': sixLineLplSpans,
};
