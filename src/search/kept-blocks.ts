import { collectGarbage } from '../base/v8-tuning.ts';
import type { SnapshotFile } from '../store/snapshot/snapshot-file.ts';
import type { Need } from '../store/snapshot/trigrams.ts';
import { FILTER_BYTES, filterOf, filterTest } from './block-filter.ts';
import { addNameTable } from './name-table.ts';

/** The names of about a million and a half files. */
const MOST_BYTES = 32 << 20;
const KEPT_MS = 60_000;
const WORTH_COLLECTING_BYTES = 4 << 20;
/** A bit for each bucket. */
const TRIGRAM_BYTES_PER_BLOCK = 2048;
/** For a block of the usual thousand names. */
const NAME_TABLE_BYTES = 2048;

/** What is kept of one snapshot. */
interface Kept {
  /** By id. */
  blocks: Map<number, Buffer>;
  /** By id, for the blocks that have one. */
  filters: (Uint8Array | undefined)[];
  /** The whole trigram index, as it is stored. It is a tenth of the size of the names. */
  trigrams?: Promise<Buffer[] | undefined>;
  bytes: number;
}

/**
 * A cache of inflated blocks, for a process that searches often. Inflating is most of a search's work.
 * A full cache takes no more. If it evicted, one search of a large index would replace it all and gain nothing.
 */
export class KeptBlocks {
  readonly #mostBytes: number;
  readonly #isLasting: boolean;
  readonly #files = new Map<SnapshotFile, Kept>();
  #expiry: NodeJS.Timeout | undefined;
  #bytes = 0;
  #isFull = false;

  /**
   * A `brief` cache forgets all after a minute. A `lasting` one keeps a snapshot's blocks until it is closed, which makes it
   * worth building a filter and a table of names for each.
   */
  constructor(mostBytes = MOST_BYTES, life: 'brief' | 'lasting' = 'brief') {
    this.#mostBytes = mostBytes;
    this.#isLasting = life === 'lasting';
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Whether something has been turned away since room was last made. */
  get isFull(): boolean {
    return this.#isFull;
  }

  /** Gives what `file.blocks` would. */
  async read(file: SnapshotFile, ids: number[]): Promise<Buffer[]> {
    const { blocks } = this.#keptOf(file);
    const known = ids.map((id) => blocks.get(id));
    const missing = ids.filter((_id, at) => !known[at]);
    const fresh = missing.length > 0 ? await file.blocks(missing) : [];
    if (fresh.length > 0) this.#keep(file, missing, fresh);
    let next = 0;
    return known.map((block) => block ?? fresh[next++]!);
  }

  /** Leaves out the blocks that are known not to meet the need, which has today's folding. */
  narrow(file: SnapshotFile, ids: number[], need: Need): number[] {
    const { filters } = this.#keptOf(file);
    const mayMeet = filterTest(need);
    return ids.filter((id) => {
      const filter = filters[id];
      return !filter || mayMeet(filter);
    });
  }

  /** Gives what `file.rows('trigrams', ids)` would. A trip to SQLite takes longer than all the rest of a rare word's search. */
  async readTrigrams(file: SnapshotFile, ids: number[]): Promise<Buffer[]> {
    const kept = this.#keptOf(file);
    const mayFit = !this.#isFull && file.head.blocks * TRIGRAM_BYTES_PER_BLOCK < this.#mostBytes / 2;
    if (mayFit) kept.trigrams ??= this.#wholeIndex(file);
    const rows = await kept.trigrams;
    return rows ? ids.map((id) => rows[id]!) : file.rows('trigrams', ids);
  }

  /** Gives up what belongs to snapshots that have been closed, as those of replaced scans are. */
  forgetClosed(): void {
    const bytesBefore = this.#bytes;
    for (const file of this.#files.keys()) if (file.isClosed) this.#forget(file);
    // The names of the new scan are read next, and would otherwise be in memory beside the old ones.
    if (bytesBefore - this.#bytes > WORTH_COLLECTING_BYTES) setImmediate(collectGarbage);
  }

  /** The blocks share one buffer, so they are kept all or none. Another search may have kept some while they were read. */
  #keep(file: SnapshotFile, ids: number[], blocks: Buffer[]): void {
    const kept = this.#keptOf(file);
    const size = sizeOf(blocks) + (this.#isLasting ? blocks.length * (FILTER_BYTES + NAME_TABLE_BYTES) : 0);
    if (ids.some((id) => kept.blocks.has(id)) || !this.#takeRoom(kept, size)) return;
    for (const [at, block] of blocks.entries()) {
      kept.blocks.set(ids[at]!, block);
      if (!this.#isLasting) continue;
      kept.filters[ids[at]!] = filterOf(block);
      addNameTable(block);
    }
  }

  async #wholeIndex(file: SnapshotFile): Promise<Buffer[] | undefined> {
    // After a failure, each search reads its own rows, and reports the damage if it is in those.
    const rows = await file.allTrigramRows().catch(() => undefined);
    return rows && this.#takeRoom(this.#keptOf(file), sizeOf(rows)) ? rows : undefined;
  }

  #keptOf(file: SnapshotFile): Kept {
    let kept = this.#files.get(file);
    if (!kept) {
      this.forgetClosed();
      kept = { blocks: new Map(), filters: [], bytes: 0 };
      this.#files.set(file, kept);
      if (!this.#isLasting) this.#expiry ??= setTimeout(() => this.#forgetAll(), KEPT_MS).unref();
    }
    return kept;
  }

  /** False if there is not that much. */
  #takeRoom(kept: Kept, size: number): boolean {
    if (this.#bytes + size > this.#mostBytes) this.forgetClosed();
    if (this.#bytes + size > this.#mostBytes) {
      this.#isFull = true;
      return false;
    }
    kept.bytes += size;
    this.#bytes += size;
    return true;
  }

  #forget(file: SnapshotFile): void {
    const { bytes = 0 } = this.#files.get(file) ?? {};
    this.#files.delete(file);
    this.#bytes -= bytes;
    if (bytes > 0) this.#isFull = false;
  }

  #forgetAll(): void {
    clearTimeout(this.#expiry);
    this.#expiry = undefined;
    for (const file of this.#files.keys()) this.#forget(file);
  }
}

function sizeOf(buffers: Buffer[]): number {
  return buffers.reduce((sum, buffer) => sum + buffer.length, 0);
}
