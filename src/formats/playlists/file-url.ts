// Node's own conversions cut a name at `#` or `?`, and throw on `100%.mp3` and on bytes that are not UTF-8.
import { fromBytes, toBytes } from '../../base/bytes.ts';

/** The path in a `file:` URL, still percent-encoded, or undefined for any other text. Another host gives `//host/share`. */
export function pathInUrl(text: string): string | undefined {
  if (!/^file:/i.test(text)) return undefined;
  return text
    .slice('file:'.length)
    .replace(/^[/\\]{2}(localhost)?(?=[/\\])/i, '')
    .replace(/^[/\\]*([a-z])(?::|\||%3a)(?=[/\\]|%5c)/i, '$1:');
}

/** A `%` that starts no escape stays as it is, and so does `+`. */
export function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => fromBytes(Buffer.from(run.replaceAll('%', ''), 'hex')));
}

export function percentEncoded(path: string): string {
  const escape = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return toBytes(path)
    .toString('latin1')
    .replace(/[^\w/.~-]/g, escape);
}

/** Whether an entry is a stream or a service's track, with no file behind it. */
export function isRemote(text: string): boolean {
  return /^\s*(?!file:)(?:[a-z][a-z\d+.-]{1,30}:\/\/|(?:spotify|tidal|deezer):)/i.test(text);
}

export function fileUrlOf(path: string): string {
  return `file://${percentEncoded(path)}`;
}
