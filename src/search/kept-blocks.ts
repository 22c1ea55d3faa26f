import type { SnapshotFile } from '../store/snapshot/snapshot-file.ts';

/** The names of about a million and a half files. */
const MOST_BYTES = 32 << 20;
const KEPT_MS = 60_000;

/** A cache of inflated blocks, for a process that searches often. Inflating is most of a search's work. */
export class KeptBlocks {
  readonly #mostBytes: number;
  #files = new WeakMap<SnapshotFile, Map<number, Buffer>>();
  #bytes = 0;

  constructor(mostBytes = MOST_BYTES) {
    this.#mostBytes = mostBytes;
  }

  /** Gives what `file.blocks` would. */
  async read(file: SnapshotFile, ids: number[]): Promise<Buffer[]> {
    const kept = this.#files.get(file);
    const known = ids.map((id) => kept?.get(id));
    const missing = ids.filter((_id, at) => !known[at]);
    const fresh = await file.blocks(missing);
    if (fresh.length > 0) this.#keep(file, missing, fresh);
    let next = 0;
    return known.map((block) => block ?? fresh[next++]!);
  }

  /** A full cache takes no more. If it evicted, one search of a large index would replace it all and gain nothing. */
  #keep(file: SnapshotFile, ids: number[], blocks: Buffer[]): void {
    const size = blocks.reduce((sum, block) => sum + block.length, 0);
    if (this.#bytes + size > this.#mostBytes) return;
    if (this.#bytes === 0) setTimeout(() => this.#forget(), KEPT_MS).unref();
    this.#bytes += size;
    const kept = this.#files.get(file) ?? new Map<number, Buffer>();
    this.#files.set(file, kept);
    for (const [at, id] of ids.entries()) kept.set(id, blocks[at]!);
  }

  #forget(): void {
    this.#files = new WeakMap();
    this.#bytes = 0;
  }
}
