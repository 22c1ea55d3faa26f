// `user-dirs.dirs`, in which a desktop says where the user's music, pictures and videos are. It is never run as a script.
import { resolve } from 'node:path';
import { decodeText, splitLines } from './text.ts';

const ASSIGNMENT = /^\s*(?:export\s+)?XDG_([A-Z]+)_DIR\s*=\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|([^\s"']+))/;
const HOME = /^(\$HOME|\$\{HOME\}|~)(?=\/|$)/;

/** The folders by their key, such as `MUSIC`. A folder that is set to the home folder is turned off, and is null. */
export function readUserDirs(bytes: Buffer, home: string): Map<string, string | null> {
  const folders = new Map<string, string | null>();
  for (const line of splitLines(decodeText(bytes))) {
    const [, key, doubleQuoted, singleQuoted, bare] = ASSIGNMENT.exec(line) ?? [];
    const written = doubleQuoted ?? singleQuoted ?? bare;
    if (key === undefined || written === undefined) continue;
    const rest = written.replace(HOME, '');
    const unescaped = singleQuoted === undefined ? rest.replace(/\\(["\\$`])/g, '$1') : rest;
    const path = rest === written ? unescaped : home + unescaped;
    // The format allows no relative path.
    if (path.startsWith('/')) folders.set(key, resolve(path) === resolve(home) ? null : resolve(path));
  }
  return folders;
}
