// What a copy is called, where its own name can't be had.
import { toBytes } from '../../base/bytes.ts';
import { markedName, portableName, splitEnding } from '../views/short-name.ts';

const NAME_MAX = 255;

/** File systems that refuse some names, or ignore letter case. */
const NEEDS_PORTABLE_NAMES = /^(vfat|msdos|exfat|ntfs|fuseblk|cifs|smb)/;

/** `type` is that of a mount. */
export function needsPortableNames(type: string): boolean {
  return NEEDS_PORTABLE_NAMES.test(type);
}

/** With `portable`, a name that FAT, exFAT and NTFS can hold. */
export function nameOn(name: string, { portable }: { portable: boolean }): string {
  return markedName(portable ? portableName(name) : name);
}

/** The names to try for these contents: its own, `NAME.HASH8.EXT`, and the same with more of the hash. */
export function* namesBeside(name: string, hash: string): Generator<string> {
  yield name;
  const [stem, ending] = splitEnding(name);
  for (const digits of [8, 16, 32]) yield withTail(stem, `.${hash.slice(0, digits)}${ending}`);
}

/** Shortens `stem` as far as is needed for the tail to fit in a name. */
export function withTail(stem: string, tail: string): string {
  const spare = toBytes(tail).length;
  if (toBytes(stem).length + spare <= NAME_MAX) return stem + tail;
  return markedName(stem, undefined, { whole: true, spare }) + tail;
}
