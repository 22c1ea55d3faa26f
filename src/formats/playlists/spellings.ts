import { toBytes } from '../../base/bytes.ts';
import { decodeAs, type TextEncoding, WESTERN } from '../encodings.ts';
import { pathInUrl, percentDecoded } from './file-url.ts';

/** A prefix of paths on another machine, and the folder that stands for it here. */
export interface Rewrite {
  /** As the user wrote it. */
  key: string;
  /** Matches as many folders as the prefix has. */
  prefix: RegExp;
  folded: string;
  to: string;
}

/** A name in one Unicode form. One that is not UTF-8 is read as Windows-1252. */
export function normalName(name: string): string {
  return decoded(name, WESTERN).normalize('NFC');
}

/** The same without letter case. It goes through upper case, so that both forms of the Greek sigma agree. */
export function foldedName(name: string): string {
  return /[^\0-\x7f]/.test(name) ? normalName(name).toUpperCase().toLowerCase() : name.toLowerCase();
}

/** Text that is UTF-8 stays as it is. */
function decoded(text: string, encoding: TextEncoding): string {
  return text.isWellFormed() ? text : decodeAs(toBytes(text), encoding);
}

/** What a text says under an encoding. Legacy text can be valid UTF-8 by chance, and one line can mix the two. */
function decodings(text: string, encoding: TextEncoding): string[] {
  const whole = decodeAs(toBytes(text), encoding);
  if (!/[^\0-\x7f\udc80-\udcff]/u.test(text)) return [whole];
  return [whole, text.replace(/[\0-\x7f\udc80-\udcff]+/gu, (run) => decoded(run, encoding))];
}

/** Splits at either slash. A path from the root starts with an empty part. */
export function partsOf(path: string): string[] {
  return path.split(/[/\\]+/).filter((part, at) => part !== '' || at === 0);
}

/** The longest prefix comes first. */
export function rewritesFrom(table: Record<string, string>): Rewrite[] {
  return Object.entries(table)
    .map(([from, to]) => ({
      key: from,
      prefix: new RegExp(String.raw`^(?:[^/\\]*[/\\]+(?![/\\])){${partsOf(plainPath(from)).length}}`),
      folded: foldedPrefix(plainPath(from)),
      to,
    }))
    .sort((a, b) => b.folded.length - a.folded.length);
}

/** The path that an entry most likely means on the machine that wrote it, for messages. */
export function plainPath(text: string, encoding: TextEncoding = WESTERN): string {
  const inUrl = pathInUrl(text.trim());
  return decoded(inUrl === undefined ? text.trim() : percentDecoded(inUrl), encoding);
}

/** Every path that an entry may mean, the literal one first. A relative one counts from the list's folder. */
export function spellingsOf(text: string, rewrites: Rewrite[], encodings?: TextEncoding[]): string[] {
  const paths: string[] = [];
  const add = (path: string): void => {
    if (path !== '' && !path.includes('\0') && !paths.includes(path)) paths.push(path);
  };
  for (const path of readingsOf(text, encodings)) {
    const rewritten = rewrite(path, rewrites);
    add(path);
    if (rewritten !== undefined) {
      // Below a Windows prefix a backslash can only be a separator. Elsewhere it may be part of a name.
      if (!/^([a-z]:|\\)/i.test(path)) add(rewritten);
      add(rewritten.replaceAll('\\', '/'));
    }
    add(path.replaceAll('\\', '/'));
  }
  return paths;
}

/** Whether an entry starts with a rewrite's prefix, in any of its readings. */
export function startsWithPrefix(text: string, rule: Rewrite, encodings?: TextEncoding[]): boolean {
  return [...readingsOf(text, encodings)].some((path) => rewrite(path, [rule]) !== undefined);
}

/** The text as it is, and with its spaces, quotes, `file:` prefix and percent escapes removed in turn. Each is also decoded. */
function readingsOf(text: string, encodings: TextEncoding[] = []): Iterable<string> {
  const needsDecoding = (path: string): boolean =>
    !path.isWellFormed() || (encodings.length > 0 && /[^\0-\x7f]/.test(path));
  if (!/^["\s]|^file:|%|\s$/i.test(text) && !needsDecoding(text)) return [text];
  const readings = new Set<string>();
  const unquoted = text.trim().replace(/^"(.*)"$/s, '$1');
  for (const form of new Set([text, text.replace(/\r$/, ''), text.trim(), unquoted])) {
    const inUrl = pathInUrl(form);
    for (const path of inUrl === undefined ? [form, percentDecoded(form)] : [form, percentDecoded(inUrl), inUrl]) {
      readings.add(path);
      if (!needsDecoding(path)) continue;
      for (const encoding of encodings.length > 0 ? encodings : [WESTERN]) {
        for (const reading of decodings(path, encoding)) readings.add(reading);
      }
    }
  }
  return readings;
}

function rewrite(path: string, rewrites: Rewrite[]): string | undefined {
  for (const { prefix, folded, to } of rewrites) {
    // An M3U may name the very folder that the prefix stands for.
    const start = (prefix.exec(path) ?? prefix.exec(`${path}/`))?.[0];
    if (start !== undefined && foldedPrefix(start) === folded) return `${to}/${path.slice(start.length)}`;
  }
  return undefined;
}

function foldedPrefix(prefix: string): string {
  return foldedName(`${prefix}/`.replace(/[/\\]+/g, '/'));
}
