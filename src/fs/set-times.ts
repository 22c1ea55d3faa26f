import fs from 'node:fs';
import { getSystemErrorName } from 'node:util';
import { cText } from '../base/addon.ts';
import { fsPath } from '../base/bytes.ts';
import { splitTime } from '../base/quantities.ts';
import { nativeAddon } from './native.ts';

/** Sets a real file's times, given in nanoseconds. Without the addon they are cut to microseconds. */
export function setFileTimes(path: string, atime: bigint, mtime: bigint, { follow = true } = {}): void {
  const addon = nativeAddon();
  if (!addon) return (follow ? fs.utimesSync : fs.lutimesSync)(fsPath(path), asSeconds(atime), asSeconds(mtime));
  const times = BigInt64Array.of(...splitTime(atime), ...splitTime(mtime));
  const errno = addon.setTimes(cText(path), times, Number(follow));
  if (errno === 0) return;
  const code = getSystemErrorName(errno);
  throw Object.assign(new Error(`${code}: could not set the times of ${path}`), { code, path, syscall: 'utimensat' });
}

/** As text, since Node takes a negative number to mean now. Adding half a microsecond stops rounding from losing one. */
function asSeconds(time: bigint): string {
  const [seconds, rest] = splitTime(time);
  const microseconds = Number(rest / 1000n);
  return String(Number(seconds) + (microseconds && microseconds + 0.5) / 1e6);
}
