// Spells a file's new path as a list spelled its old one: relative or absolute, as a URL, or as another machine has it.
import { relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { shortenPath } from '../../base/paths.ts';
import type { TextEncoding } from '../encodings.ts';
import { fileUrlOf, percentEncoded } from './file-url.ts';
import type { FormatName } from './formats.ts';
import { plainPath, type Rewrite, startsWithPrefix } from './spellings.ts';

export interface ListStyle {
  format: FormatName;
  /** The folder from which relative paths count, as the user wrote it and with no link in it. */
  from: { path: string; real: string };
  rewrites: Rewrite[];
  encodings: TextEncoding[];
  home: string;
}

/** Players read a `file:` URL in these, so it can stand in for a path that the list can't hold. */
const TAKE_URLS: FormatName[] = ['M3U', 'PLS', 'XSPF', 'WPL', 'ASX', 'plain'];

const WINDOWS_ROOT = /^([a-z]:|\\\\)/i;

/** Addresses for `path` to replace `old`, the one most like it first. The caller checks that one leads to the file. */
export function addressesFor(old: string, path: string, style: ListStyle): string[] {
  const [, before = '', bare = old, after = ''] =
    /^(\s*")(.*)("\s*)$/s.exec(old) ?? /^(\s*)(.*?)(\s*)$/s.exec(old) ?? [];
  const oldPath = plainPath(bare, style.encodings[0]);
  const hasBackslashes = oldPath.includes('\\') && !oldPath.includes('/');
  const slash = /[/\\]$/.test(oldPath) ? '/' : '';
  const alike = pathsLike(bare, oldPath, path, style).map((each) => {
    const spelled = hasBackslashes && each !== path ? (each + slash).replaceAll('/', '\\') : each + slash;
    return asAddress(spelled, bare, style.format);
  });
  const urls = TAKE_URLS.includes(style.format) ? [fileUrlOf(path)] : [];
  return [...alike, ...urls].map((address) => before + address + after);
}

function pathsLike(bare: string, oldPath: string, path: string, style: ListStyle): string[] {
  const { rewrites, encodings, from, home } = style;
  const used = rewrites.find((rule) => startsWithPrefix(bare, rule, encodings));
  if (used) {
    const fitting = [used, ...rewrites].filter(({ to }) => isWithin(path, to));
    return [
      ...fitting.map(
        ({ key, to }) => `${plainPath(key).replaceAll('\\', '/').replace(/\/+$/, '')}/${relative(to, path)}`,
      ),
      path,
    ];
  }
  if (oldPath.startsWith('~/')) return [shortenPath(path, home), path];
  if (oldPath.startsWith('/') || WINDOWS_ROOT.test(oldPath)) return [path];
  // `..` leads up from where a folder really is.
  const fromList = relative(isWithin(path, from.path) ? from.path : from.real, path);
  // Without `./`, players would take these for a comment, padding, a quoted path, the home folder or a URL.
  const needsDot = /^([#\s"~]|[a-z][a-z\d+.-]*:)/i.test(fromList);
  const hadDot = /^\.[/\\]/.test(oldPath) && !fromList.startsWith('../');
  return [needsDot || hadDot ? `./${fromList}` : fromList, path];
}

/** A URL with a space in it was written without escapes, and one with no such character tells nothing. */
function asAddress(path: string, old: string, format: FormatName): string {
  const scheme = /^file:(\/\/(localhost(?=\/))?)?/i.exec(old)?.[0];
  const mayBeEscaped = scheme !== undefined || format === 'XSPF' || /%[\da-f]{2}/i.test(old);
  const isEscaped = mayBeEscaped && !old.includes(' ') && TAKE_URLS.includes(format);
  const text = isEscaped ? percentEncoded(path).replace(/^([a-z])%3A/i, '$1:') : path;
  if (scheme === undefined) return text;
  if (text.startsWith('//')) return `file:${text}`;
  return scheme + (/^[a-z]:/i.test(text) ? `/${text}` : text);
}
