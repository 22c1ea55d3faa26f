import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';

/** A prime, since sizes are often multiples of a power of two. */
const CELLS = 8_388_593;

/** The bits of a cell. */
const UNHASHED = 1;
const MD5 = 2;
const SHA256 = 4;
const REPEATED = 8;

/**
 * Which file sizes occur in some catalogs, and with which hash algorithms, in fixed memory. Sizes can share a cell, so it
 * may report one that does not occur. It never misses one that does.
 */
export class SizeTable {
  readonly #cells = new Uint8Array(CELLS);

  static async of(catalogs: readonly IndexPath[], archives: boolean, signal?: AbortSignal): Promise<SizeTable> {
    const table = new SizeTable();
    for await (const tree of openEach(catalogs, signal)) {
      for await (const batch of entriesOf(tree, archives)) {
        for (const { type, size, hash } of batch) if (type === 'file' && size !== undefined) table.add(size, hash);
      }
    }
    return table;
  }

  add(size: number, hash: string | undefined): void {
    const repeated = this.has(size) ? REPEATED : 0;
    this.#cells[size % CELLS] = this.#cell(size) | bitOf(hash) | repeated;
  }

  has(size: number): boolean {
    return this.#cell(size) !== 0;
  }

  isRepeated(size: number): boolean {
    return (this.#cell(size) & REPEATED) !== 0;
  }

  /** Whether the files of this size all have hashes of one algorithm, or all have none. */
  isUniform(size: number): boolean {
    return [UNHASHED, MD5, SHA256].includes(this.#cell(size) & ~REPEATED);
  }

  algorithms(size: number): HashAlgorithm[] {
    const algorithms: HashAlgorithm[] = [];
    if (this.#cell(size) & MD5) algorithms.push('md5');
    if (this.#cell(size) & SHA256) algorithms.push('sha256');
    return algorithms;
  }

  #cell(size: number): number {
    return this.#cells[size % CELLS] ?? 0;
  }
}

function bitOf(hash: string | undefined): number {
  if (hash === undefined) return UNHASHED;
  return hash.length === 32 ? MD5 : SHA256;
}
