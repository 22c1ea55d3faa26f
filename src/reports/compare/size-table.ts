import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';

/** A prime, since sizes are often multiples of a power of two. */
const CELLS = 8_388_593;
const [UNHASHED, MD5, SHA256, REPEATED] = [1, 2, 4, 8];

/** Which file sizes some catalogs hold, and with which sorts of hash, in fixed memory. It may err only towards "more". */
export class SizeTable {
  readonly #cells = new Uint8Array(CELLS);

  static async of(targets: readonly IndexPath[], archives: boolean, signal?: AbortSignal): Promise<SizeTable> {
    const table = new SizeTable();
    for await (const tree of openEach(targets, signal)) {
      for await (const batch of entriesOf(tree, archives)) {
        for (const { type, size, hash } of batch) if (type === 'file' && size !== undefined) table.add(size, hash);
      }
    }
    return table;
  }

  add(size: number, hash: string | undefined): void {
    const sort = hash === undefined ? UNHASHED : hash.length === 32 ? MD5 : SHA256;
    this.#cells[size % CELLS]! |= sort | (this.has(size) ? REPEATED : 0);
  }

  has(size: number): boolean {
    return this.#cells[size % CELLS] !== 0;
  }

  isRepeated(size: number): boolean {
    return (this.#cells[size % CELLS]! & REPEATED) !== 0;
  }

  /** Whether the files of this size all have one sort of hash, or all have none. */
  isUniform(size: number): boolean {
    return [UNHASHED, MD5, SHA256].includes(this.#cells[size % CELLS]! & ~REPEATED);
  }

  algorithms(size: number): HashAlgorithm[] {
    const cell = this.#cells[size % CELLS]!;
    return (['md5', 'sha256'] as const).filter((name) => cell & (name === 'md5' ? MD5 : SHA256));
  }
}
