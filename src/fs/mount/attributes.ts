// What both back ends make of a view's attributes.
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { Attributes } from '../views/view.ts';

export const TYPE_BITS: Record<EntryType, number> = {
  fifo: 0o010000,
  char: 0o020000,
  dir: 0o040000,
  block: 0o060000,
  file: 0o100000,
  link: 0o120000,
  socket: 0o140000,
};

export const IS_32_BIT = process.arch === 'arm' || process.arch === 'ia32';

/** Whose a file is, unless the view says otherwise. */
export const MOUNTER = { uid: process.getuid!(), gid: process.getgid!() };

/** Programs size their reads and writes by this, and each is a round trip. */
export function blockSizeOf(type: EntryType): number {
  return type === 'file' ? 128 * 1024 : 4096;
}

/** What a listing gives as the inode number of a name that has not been looked up. libfuse gives the same. */
export const UNKNOWN_INODE = 0xffffffff;

/** The identity that has each short number, of the files that have several names. */
const linkedFiles = new Map<number, string>();

/**
 * An inode number that is the same at every mount, and for every hard link. It has 53 bits, which is what JavaScript
 * programs can hold. A `short` one has 32, since older programs on a 32-bit machine fail on more.
 */
export function inodeNumber({ identity, nlink = 1, type }: Attributes, path: string, short = IS_32_BIT): number {
  if (typeof identity === 'number' && !short) return identity;
  const text = String(identity ?? `/${path}`);
  let number = hashOf(text, short);
  if (!short || nlink < 2 || type === 'dir') return number;
  // Short numbers can collide, and `cp -a` and `tar` would take two such files for one.
  while ((linkedFiles.get(number) ?? text) !== text) number = hashOf(`${number} ${text}`, short);
  linkedFiles.set(number, text);
  return number;
}

function hashOf(text: string, short: boolean): number {
  let low = 0x811c9dc5;
  let high = 0x9747b28c;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ unit, 0x85ebca6b);
    high ^= high >>> 13;
  }
  const number = (short ? 0 : (high >>> 11) * 2 ** 32) + (low >>> 0);
  // To `readdir`, 0 means a name that was deleted.
  return number || 1;
}
