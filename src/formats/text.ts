// How a user's text file was saved. Every reader asks here, so that all of them read a file alike.
import { isUtf8 } from 'node:buffer';
import { TextSample } from './detect-encoding.ts';
import { checkedEncoding, decodeAs, encodingNamed, type TextEncoding } from './encodings.ts';

export type { TextEncoding };

export interface SavedText {
  encoding: TextEncoding;
  /** The length of the byte order mark, or 0. */
  bom: number;
}

export interface TextReading extends SavedText {
  /** Other encodings that the text may be in, the likeliest first. Empty unless `encoding` is a guess or is contradicted. */
  alternatives: TextEncoding[];
  /** A warning for the user, if the reading may be wrong. It names the field `encoding`, and not the file. */
  doubt?: string;
}

/**
 * A quick look that loads nothing: the byte order mark, else the zero bytes, else UTF-8 if it is valid. Windows-1252 here
 * stands for any other text, which `readingOf` tells apart.
 */
export function sniffText(bytes: Buffer): SavedText {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000') return { encoding: 'utf-32le', bom: 4 };
  if (mark === '0000feff') return { encoding: 'utf-32be', bom: 4 };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: 'utf-16le', bom: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: 'utf-16be', bom: 2 };
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { encoding: 'utf-8', bom: 3 };
  const sample = bytes.subarray(0, 512);
  // In UTF-16, every other byte of Latin text is zero.
  const even = sample.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const odd = sample.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.max(even, odd) > sample.length / 8 + 4 * Math.min(even, odd)) {
    return { encoding: odd > even ? 'utf-16le' : 'utf-16be', bom: 0 };
  }
  return { encoding: isUtf8(bytes) ? 'utf-8' : 'windows-1252', bom: 0 };
}

/** Whether ASCII takes more than a byte in this encoding, so that the bytes can't be read as they are. */
export function isWide(encoding: TextEncoding): boolean {
  return /^(utf-?(16|32)|ucs-?4)/.test(encoding);
}

/** How to read a whole file. `wanted` is the user's `encoding`, if there is one. */
export function readingOf(bytes: Buffer, wanted?: string): TextReading {
  return readingOfPieces(bytes, () => [bytes], wanted);
}

/**
 * The first of these decides: a byte order mark, the user's `encoding`, being valid UTF-8, what the file declares, and the
 * detector. `pieces` gives the whole file, cut between UTF-8 characters.
 */
export function readingOfPieces(start: Buffer, pieces: () => Iterable<Buffer>, wanted?: string): TextReading {
  const chosen = wanted === undefined ? undefined : checkedEncoding(wanted);
  const saved = sniffText(start);
  if (saved.bom > 0 || isWide(saved.encoding)) return { ...saved, alternatives: [] };
  if (chosen !== undefined && (chosen === 'utf-8' || isWide(chosen))) return certain(chosen);
  const declaredName = declaredEncoding(start);
  const declared = declaredName === undefined ? undefined : encodingNamed(declaredName);
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  const declaresLegacy = declared !== undefined && declared !== 'utf-8' && !isWide(declared);
  const sample = new TextSample();
  for (const piece of cutBetweenWords(pieces())) sample.add(piece);

  if (sample.isAscii) {
    // ISO-2022 writes Japanese or Korean with ASCII bytes alone.
    const hasShifts = start.includes('\x1b$');
    const doubt = 'The text seems to be in ISO-2022, which no `encoding` can read. Save it as UTF-8.';
    return hasShifts ? { ...certain('utf-8'), doubt } : certain('utf-8');
  }
  if (chosen !== undefined) {
    if (!sample.isUtf8) return certain(chosen);
    const doubt = `The text is read as ${chosen}, but looks like UTF-8. If names look wrong, remove \`encoding\`.`;
    return { encoding: chosen, bom: 0, alternatives: ['utf-8'], doubt };
  }
  if (sample.isUtf8) {
    if (!declaresLegacy) return certain('utf-8');
    // An editor that saves a file as UTF-8 leaves its declaration as it was.
    const doubt = `The text declares ${declared}, but is valid UTF-8 and is read so. If names look wrong, set \`encoding\`.`;
    return { encoding: 'utf-8', bom: 0, alternatives: [declared], doubt };
  }
  if (declaresLegacy) return certain(declared);
  const { candidates, isSure } = sample.guess();
  const [encoding, ...alternatives] = candidates;
  const declaresUnknown = declaredName !== undefined && declared === undefined;
  if (isSure && !declaresUnknown) return { encoding, bom: 0, alternatives };
  return { encoding, bom: 0, alternatives, doubt: doubtAbout(sample, encoding, alternatives[0]) };
}

/** Half a word may be half a character, which would rule out the right encoding. */
function* cutBetweenWords(pieces: Iterable<Buffer>): Generator<Buffer> {
  let unfinished: Buffer = Buffer.alloc(0);
  for (const next of pieces) {
    const piece = unfinished.length > 0 ? Buffer.concat([unfinished, next]) : next;
    // In no encoding is a byte below the digits part of a longer character.
    const end = piece.findLastIndex((byte) => byte < 0x30) + 1 || piece.length;
    yield piece.subarray(0, end);
    unfinished = piece.subarray(end);
  }
  yield unfinished;
}

function certain(encoding: TextEncoding): TextReading {
  return { encoding, bom: 0, alternatives: [] };
}

/** The name in an XML declaration, in M3U's `#EXTENC`, in WPL's and HTML's `charset`, or in ASX's `Encoding` parameter. */
export function declaredEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 1024);
  const found =
    /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']/i.exec(start) ??
    /^#EXTENC:[ \t]*([\w.:-]+)/im.exec(start) ??
    /<meta\s[^>]*?charset\s*=\s*["']?([\w.:-]+)/i.exec(start) ??
    /<param\s+name\s*=\s*"encoding"\s+value\s*=\s*"([\w.:-]+)"/i.exec(start);
  return found?.[1];
}

function doubtAbout(sample: TextSample, encoding: TextEncoding, rival: TextEncoding | undefined): string {
  const example = `as in "${sample.example(encoding)}"`;
  if (encoding === 'utf-8') {
    return `The text is UTF-8 but for some bytes, which are read as Windows-1252, ${example}. Correct them, or set \`encoding\`.`;
  }
  const advice = rival === undefined ? '`encoding`' : `\`encoding\`, for example to ${rival}`;
  return `The text is not UTF-8, and is read as ${encoding}, ${example}. That is a guess: if it is wrong, set ${advice}.`;
}

/** A user's text file as a string, without its byte order mark. Line ends are left as they are. */
export function decodeText(bytes: Buffer, saved?: SavedText): string {
  const { encoding, bom } = saved ?? (isUtf8(bytes) ? sniffText(bytes) : readingOf(bytes));
  return decodeAs(bytes.subarray(bom), encoding);
}

/** Lines ended by LF, CRLF or a bare CR. */
export function splitLines(text: string): string[] {
  return text.split(/\r\n|\n|\r/);
}
