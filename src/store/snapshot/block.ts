// A block holds consecutive entries of a tree in walk order: a name, a depth and a kind for each. It begins by repeating
// the folders above its first entry, from the root down, so that it can be read without the blocks before it.
import { isAscii } from 'node:buffer';
import { fromBytes, toBytes } from '../../base/bytes.ts';
import type { Entry, EntryType } from './entry.ts';
import { Packer, Unpacker } from './packing.ts';

/** A kind is an index into this list, plus flags. */
export const TYPES: readonly EntryType[] = ['file', 'dir', 'link', 'fifo', 'socket', 'block', 'char'];
export const FILE = 0;
export const DIR = 1;
export const LINK = 2;
export const TYPE_BITS = 7;
/** Stored only as the parent of other entries, and never shown: `/home` in a database of `/home/me`. */
export const UNLISTED = 8;
export const ARCHIVE = 16;
export const MEMBER = 32;

export interface Block {
  /** How many of the entries only repeat the folders above the first. */
  context: number;
  names: string[];
  depths: Uint8Array | number[];
  kinds: ArrayLike<number>;
}

export type Shape = Omit<Block, 'names'>;

const packer = new Packer();

export function encodeBlock({ context, names, depths, kinds }: Block): { bytes: Buffer; text: string } {
  const text = names.join('\0');
  packer.bytes(toBytes(text));
  packer.number(context);
  packer.bytes(Buffer.from(kinds as number[]));
  for (const depth of depths) packer.number(depth);
  return { bytes: packer.take(), text };
}

/** The names with NUL between them. That is enough for a search to tell that a block has no match. */
export function blockText(bytes: Buffer): string {
  const names = blockNames(bytes);
  return isAscii(names) ? names.toString('latin1') : fromBytes(names);
}

export function blockNames(bytes: Buffer): Buffer {
  return new Unpacker(bytes).bytes();
}

export function decodeBlock(bytes: Buffer, text = blockText(bytes)): Block {
  return { ...decodeShape(bytes), names: text.split('\0') };
}

export function decodeShape(bytes: Buffer): Shape {
  const input = new Unpacker(bytes);
  // Skip the names.
  input.bytes();
  const context = input.number();
  const kinds = input.bytes();
  // Unless the tree is very deep, each number is one byte and needs no decoding.
  const start = kinds.byteOffset + kinds.length;
  const rest = new Uint8Array(bytes.buffer, start, bytes.byteOffset + bytes.length - start);
  const depths = rest.length === kinds.length ? rest : Array.from(kinds, () => input.number());
  return { context, kinds, depths };
}

/** The path of each entry. `root` is `/` in a database and empty in a catalog. */
export function blockPaths(block: Block, root: string): string[] {
  const { prefixes, parents } = pathParts(block, root);
  return block.names.map((name, at) => parents[at] ?? prefixes[at]! + name);
}

export interface PathParts {
  /** For each entry, what comes before the name in its path. The root's own name is empty. */
  prefixes: string[];
  /** The whole path of each entry that has children. Theirs are built on it, so V8 joins a deep path only once. */
  parents: (string | undefined)[];
}

export function pathParts({ names, depths }: Block, root: string): PathParts {
  const prefixes = [root];
  const parents = new Array<string | undefined>(names.length);
  // For each depth, the path of the current folder with its final slash.
  const current = [root];
  for (let at = 1; at < names.length; at++) {
    const depth = depths[at]!;
    const isFirstChild = depth > 1 && depth > depths[at - 1]!;
    if (isFirstChild) {
      const parent = prefixes[at - 1]! + names[at - 1]!;
      parents[at - 1] = parent;
      current[depth - 1] = `${parent}/`;
    }
    prefixes.push(current[depth - 1]!);
  }
  return { prefixes, parents };
}

export function entryOf(path: string, kind: number): Entry {
  const entry: Entry = { path, type: TYPES[kind & TYPE_BITS]! };
  if (kind & ARCHIVE) entry.archive = true;
  if (kind & MEMBER) entry.member = true;
  return entry;
}
