// The encodings that Alcove knows by name. Legacy ones are decoded by iconv-lite and not by `TextDecoder`, because a Node
// that was built with small ICU, as a MiSTer's may be, knows none of them.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { fromBytes } from '../base/bytes.ts';
import { AlcoveError } from '../base/error.ts';

/** A name that `encodingNamed` gave, such as `utf-8`, `windows-1251` or `shift_jis`. */
export type TextEncoding = string;

export const WESTERN = 'windows-1252';

/** Names that are known without loading iconv-lite. As on the web, Latin-1 and ASCII stand for Windows-1252. */
const COMMON_NAMES: [pattern: RegExp, encoding: TextEncoding][] = [
  [/^(utf8(bom|sig)?|(cp)?65001)$/, 'utf-8'],
  [/^(utf16(le)?|ucs2|unicode)$/, 'utf-16le'],
  [/^utf16be$/, 'utf-16be'],
  [/^((windows|win|cp)?1252|iso88591|latin1|(us)?ascii)$/, WESTERN],
  [/^(shiftjis|sjis|cp932|windows31j)$/, 'shift_jis'],
];

/** iconv-lite knows these too, but no text file is saved in them. */
const NOT_FOR_TEXT = /^(base64|hex|binary|internal|dbcs|sbcs|constructor)$/;

/** What Windows-1252 has at 0x80 to 0x9F, where it differs from Latin-1. */
const WESTERN_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Loads a package at the moment of its first use, for callers that can't wait for `import()`. */
export function loadPackage(name: 'iconv-lite' | 'jschardet'): unknown {
  return createRequire(`${import.meta.dirname}/`)(name);
}

let library: typeof import('iconv-lite') | undefined;

function iconv(): typeof import('iconv-lite') {
  library ??= loadPackage('iconv-lite') as typeof import('iconv-lite');
  return library;
}

/** The encoding that a user or a file means by a name, or nothing if there is no such encoding. */
export function encodingNamed(name: string): TextEncoding | undefined {
  const letters = name.toLowerCase().replace(/[^a-z\d]/g, '');
  const common = COMMON_NAMES.find(([pattern]) => pattern.test(letters));
  if (common) return common[1];
  if (NOT_FOR_TEXT.test(letters) || !iconv().encodingExists(letters)) return undefined;
  return name.trim().toLowerCase();
}

export const ENCODING_EXAMPLES =
  'Usual ones are utf-8, windows-1252, windows-1250, windows-1251, cp866, shift_jis, gbk, big5 and euc-kr.';

/** Like `encodingNamed`, but an unknown name is an error. */
export function checkedEncoding(name: string): TextEncoding {
  const encoding = encodingNamed(name);
  if (encoding !== undefined) return encoding;
  throw new AlcoveError('bad-input', `no encoding is named "${name}"`, { remedy: ENCODING_EXAMPLES });
}

/** Never fails. In UTF-8, a byte that is part of no character is read as Windows-1252, and spoils nothing around it. */
export function decodeAs(bytes: Buffer, encoding: TextEncoding): string {
  if (encoding === 'utf-8') return decodeUtf8(bytes);
  if (encoding === WESTERN) return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (c) => western(c.charCodeAt(0)));
  if (encoding === 'utf-16le' || encoding === 'utf-16be') {
    return new TextDecoder(encoding).decode(bytes, { stream: true });
  }
  return iconv().decode(bytes, encoding);
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return fromBytes(bytes).replace(/[\udc80-\udcff]/gu, (escaped) => western(escaped.charCodeAt(0) - 0xdc00));
}

function western(byte: number): string {
  return WESTERN_EXTRAS[byte - 0x80] ?? String.fromCharCode(byte);
}

/** Decodes a text that comes in pieces, which may end in the middle of a character. For UTF-8, see `utf8Chunks`. */
export function pieceDecoder(encoding: TextEncoding): (piece: Buffer) => string {
  if (encoding === 'utf-8' || encoding === WESTERN) return (piece) => decodeAs(piece, encoding);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') {
    const decoder = new TextDecoder(encoding);
    return (piece) => decoder.decode(piece, { stream: true });
  }
  const decoder = iconv().getDecoder(encoding);
  return (piece) => decoder.write(piece);
}
