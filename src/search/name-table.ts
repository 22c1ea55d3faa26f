// Where each name of a kept block ends. With that, a search finds a text in the block's bytes and cuts out only the names
// that it needs. Without it, the whole block becomes a string, and its names are counted from the start.
import { isAscii } from 'node:buffer';
import { fromBytes } from '../base/bytes.ts';
import { countLeading } from '../base/count-leading.ts';
import { blockNames, blockText } from '../store/snapshot/block.ts';
import type { Cursor } from './name-cursor.ts';

const tables = new WeakMap<Buffer, NameTable>();

/** A block has a table only if `addNameTable` was called, which is worth it only for one that is searched many times. */
export function nameTableOf(block: Buffer): NameTable | undefined {
  return tables.get(block);
}

export function addNameTable(block: Buffer): void {
  tables.set(block, new NameTable(block));
}

export class NameTable {
  readonly names: Buffer;
  /** Then a place in the bytes is the same place in the text. */
  readonly isAscii: boolean;
  /** Whether the names are in Unicode's composed form, NFC. */
  readonly isComposed: boolean;
  readonly ends: Uint16Array | Uint32Array;

  constructor(block: Buffer) {
    const names = blockNames(block);
    const ends: number[] = [];
    for (let at = 0; at < names.length; at++) if (names[at] === 0) ends.push(at);
    ends.push(names.length);
    this.names = names;
    this.ends = names.length < 2 ** 16 ? new Uint16Array(ends) : new Uint32Array(ends);
    this.isAscii = isAscii(names);
    const text = this.isAscii ? '' : blockText(block);
    this.isComposed = text === text.normalize();
  }
}

/** Its offsets count bytes. */
export class TableCursor implements Cursor {
  position = 0;
  readonly #table: NameTable;

  constructor(table: NameTable) {
    this.#table = table;
  }

  get end(): number {
    return this.#table.ends[this.position]!;
  }

  get name(): string {
    const { names, ends } = this.#table;
    return fromBytes(names, (ends[this.position - 1] ?? -1) + 1, this.end);
  }

  moveTo(position: number): this {
    this.position = position;
    return this;
  }

  reach(offset: number): this {
    return this.moveTo(countLeading(this.#table.ends, (end) => end < offset));
  }
}
