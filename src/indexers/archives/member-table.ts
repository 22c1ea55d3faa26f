import type { Entry } from '../../store/snapshot/entry.ts';
import { NameList } from './name-list.ts';

const TYPES: Entry['type'][] = ['file', 'dir', 'link', 'fifo', 'socket', 'block', 'char'];

/** A row is a size and a time as doubles, NaN where unknown; a mode, negative where unknown; and a type. */
const SIZE = 0;
const MTIME = 8;
const MODE = 16;
const TYPE = 18;
const ROW = 19;
const PAGE_ROWS = 1024;

/** An archive's members by path. They are kept as rows of bytes, since a million objects take several times the memory. */
export class MemberTable {
  readonly #names = new NameList();
  readonly #pages: Buffer[] = [];
  readonly #targets = new Map<number, string>();

  get size(): number {
    return this.#names.size;
  }

  set({ path, type, size = NaN, mtime = NaN, mode = -1, target }: Entry): void {
    const row = this.#names.add(path);
    const pageNumber = Math.floor(row / PAGE_ROWS);
    this.#pages[pageNumber] ??= Buffer.alloc(PAGE_ROWS * ROW);
    const page = this.#pages[pageNumber];
    const at = (row % PAGE_ROWS) * ROW;
    page.writeDoubleLE(size, at + SIZE);
    page.writeDoubleLE(mtime, at + MTIME);
    page.writeInt16LE(mode, at + MODE);
    page[at + TYPE] = TYPES.indexOf(type);
    if (target === undefined) this.#targets.delete(row);
    else this.#targets.set(row, target);
  }

  get(path: string): Entry | undefined {
    const row = this.#names.numberOf(path);
    return row === undefined ? undefined : this.#entry(row, path);
  }

  *inWalkOrder(): Generator<Entry> {
    for (const row of this.#names.inWalkOrder()) yield this.#entry(row, this.#names.path(row));
  }

  #entry(row: number, path: string): Entry {
    const page = this.#pages[Math.floor(row / PAGE_ROWS)]!;
    const at = (row % PAGE_ROWS) * ROW;
    const entry: Entry = { path, type: TYPES[page[at + TYPE]!]!, member: true };
    const size = page.readDoubleLE(at + SIZE);
    const mode = page.readInt16LE(at + MODE);
    const mtime = page.readDoubleLE(at + MTIME);
    if (!Number.isNaN(size)) entry.size = size;
    if (mode >= 0) entry.mode = mode;
    if (!Number.isNaN(mtime)) entry.mtime = mtime;
    if (this.#targets.has(row)) entry.target = this.#targets.get(row);
    return entry;
  }
}
