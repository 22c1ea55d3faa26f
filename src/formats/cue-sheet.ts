import { posix } from 'node:path';
import { fromBytes } from '../base/bytes.ts';
import { decodeText, splitLines } from './text.ts';

const CUE_FILE = /^FILE\s+(?:"([^"]+)"|(\S.*)\s\w+$)/i;
const GDI_TRACK = /^\d+\s+\d+\s+\d+\s+\d+\s+(?:"([^"]+)"|(\S+))/;

/** An absolute path, a drive letter, or a path that leaves the sheet's folder. */
const OUTSIDE_FOLDER = /^([a-z]:|\/|\.\.\/)/i;

/** The file that a line of a `.cue` sheet names, as it is written there. */
export function cueFileIn(line: string): string | undefined {
  const [, quoted, unquoted] = CUE_FILE.exec(line.trim()) ?? [];
  return quoted ?? unquoted;
}

/** The files that a `.cue` or `.gdi` sheet names, relative to its folder. */
export function trackFiles(bytes: Buffer): string[] {
  const files = new Set<string>();
  // Players take a name's bytes as they are, so the sheet is read both decoded and undecoded.
  for (const line of [decodeText(bytes), fromBytes(bytes)].flatMap(splitLines)) {
    const [, quoted, unquoted] = CUE_FILE.exec(line.trim()) ?? GDI_TRACK.exec(line.trim()) ?? [];
    const name = quoted ?? unquoted;
    if (name === undefined) continue;
    const path = posix.normalize(name.trim().replaceAll('\\', '/'));
    // A path from another machine is no use, and players look beside the sheet instead.
    files.add(OUTSIDE_FOLDER.test(path) ? posix.basename(path) : path);
  }
  return [...files];
}
