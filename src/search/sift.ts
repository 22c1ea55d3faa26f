// Runs a sieve over the names of one block.
import { type Shape, UNLISTED } from '../store/snapshot/block.ts';
import { type Cursor, NameCursor } from './name-cursor.ts';
import { type NameTable, TableCursor } from './name-table.ts';
import type { Sieve } from './plan.ts';

/** A block's names, ready to be searched by a sieve. */
export interface Siftable {
  /** Where the first find at or after `offset` ends, or -1 if there is none. */
  find(offset: number): number;
  cursor: Cursor;
}

/** Undefined if the sieve does not suit the block. `text` gives the block's names, and is called only if they are needed. */
export function siftable(sieve: Sieve, text: () => string, ascii: boolean, table?: NameTable): Siftable | undefined {
  const { regex, bytes } = sieve;
  if (bytes && table?.isComposed) {
    const findBytes = (offset: number): number => {
      const start = table.names.indexOf(bytes, offset);
      return start < 0 ? -1 : start + bytes.length;
    };
    return { find: findBytes, cursor: new TableCursor(table) };
  }
  const names = sieve.prepare(text(), ascii);
  if (names === undefined) return undefined;
  const findRegex = (offset: number): number => {
    regex.lastIndex = offset;
    return regex.test(names) ? regex.lastIndex : -1;
  };
  return { find: findRegex, cursor: table?.isAscii ? new TableCursor(table) : new NameCursor(names) };
}

/**
 * The positions of the names that the sieve finds, listed or not. With `depths`, the names below one that was found are
 * passed over. `first` is the result of `find(0)`.
 */
export function namesFound(names: Siftable, first: number, depths?: Shape['depths']): number[] {
  const { cursor } = names;
  const positions: number[] = [];
  for (let offset = first; offset >= 0; offset = names.find(cursor.end)) {
    const { position } = cursor.reach(offset);
    positions.push(position);
    if (!depths) continue;
    const next = afterAllBelow(position, depths);
    if (next === depths.length) break;
    cursor.moveTo(next - 1);
  }
  return positions;
}

/** The listed entries that are at these ascending positions, or below one of them. */
export function listedFrom(tops: number[], { kinds, depths }: Shape): number[] {
  const positions: number[] = [];
  let at = 0;
  for (const top of tops) {
    if (top < at) continue;
    const end = afterAllBelow(top, depths);
    for (at = top; at < end; at++) if (!(kinds[at]! & UNLISTED)) positions.push(at);
  }
  return positions;
}

/** Everything deeper that follows an entry is what lies below it. */
function afterAllBelow(position: number, depths: Shape['depths']): number {
  const depth = depths[position]!;
  let at = position + 1;
  while (at < depths.length && depths[at]! > depth) at++;
  return at;
}
