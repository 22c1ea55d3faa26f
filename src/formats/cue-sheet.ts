import { posix } from 'node:path';
import { fromBytes } from '../base/bytes.ts';
import { decodeText, splitLines } from './text.ts';

const CUE_FILE = /^FILE\s+(?:"([^"]+)"|(\S.*)\s\w+$)/i;
const GDI_TRACK = /^\d+\s+\d+\s+\d+\s+\d+\s+(?:"([^"]+)"|(\S+))/;

/** The files that a `.cue` or `.gdi` sheet names, from its folder. Players take the bytes as they are, so both readings count. */
export function trackFiles(bytes: Buffer): string[] {
  const names = [decodeText(bytes), fromBytes(bytes)].flatMap(splitLines).flatMap((line) => {
    const found = CUE_FILE.exec(line.trim()) ?? GDI_TRACK.exec(line.trim());
    return found ? posix.normalize((found[1] ?? found[2]!).trim().replaceAll('\\', '/')) : [];
  });
  // A path from another machine is no use, and players look beside the sheet instead.
  return [...new Set(names.map((name) => (/^([a-z]:|\/|\.\.\/)/i.test(name) ? posix.basename(name) : name)))];
}
