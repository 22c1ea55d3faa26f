import { isUtf8 } from 'node:buffer';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

export interface SavedText {
  encoding: TextEncoding;
  /** The length of the byte order mark, or 0. */
  bom: number;
}

/** How a text file was saved: by its byte order mark, else by its zero bytes, else UTF-8 if it is valid, else Windows-1252. */
export function sniffText(bytes: Buffer): SavedText {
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

/** A user's text file as a string, without its byte order mark. Line ends are left as they are. */
export function decodeText(bytes: Buffer, { encoding, bom }: SavedText = sniffText(bytes)): string {
  const body = bytes.subarray(bom);
  if (encoding === 'utf-8') return body.toString('utf8');
  // Without `stream`, Node 20 decodes Windows-1252 as Latin-1.
  return new TextDecoder(encoding).decode(body, { stream: true });
}

/** Lines ended by LF, CRLF or a bare CR. */
export function splitLines(text: string): string[] {
  return text.split(/\r\n|\n|\r/);
}
