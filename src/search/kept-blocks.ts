import type { SnapshotFile } from '../store/snapshot/snapshot-file.ts';

/** The names of about a million and a half files. */
const MOST_BYTES = 32 << 20;
const KEPT_MS = 60_000;
/** A bit for each bucket. */
const TRIGRAM_BYTES_PER_BLOCK = 2048;

/** What is kept of one snapshot. */
interface Kept {
  /** By id. */
  blocks: Map<number, Buffer>;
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
  readonly #keptMs: number;
  readonly #files = new Map<SnapshotFile, Kept>();
  #expiry: NodeJS.Timeout | undefined;
  #bytes = 0;
  #isFull = false;

  /** All is forgotten `keptMs` after the first block came. What belongs to a closed snapshot goes sooner. */
  constructor(mostBytes = MOST_BYTES, keptMs = KEPT_MS) {
    this.#mostBytes = mostBytes;
    this.#keptMs = keptMs;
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
    // Fresh blocks share one buffer, so they are kept all or none. Another search may have kept some meanwhile.
    const kept = this.#keptOf(file);
    if (fresh.length > 0 && !missing.some((id) => kept.blocks.has(id)) && this.#takeRoom(kept, fresh)) {
      for (const [at, id] of missing.entries()) kept.blocks.set(id, fresh[at]!);
    }
    let next = 0;
    return known.map((block) => block ?? fresh[next++]!);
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
    for (const file of this.#files.keys()) if (file.isClosed) this.#forget(file);
  }

  async #wholeIndex(file: SnapshotFile): Promise<Buffer[] | undefined> {
    // After a failure, each search reads its own rows, and reports the damage if it is in those.
    const rows = await file.allTrigramRows().catch(() => undefined);
    return rows && this.#takeRoom(this.#keptOf(file), rows) ? rows : undefined;
  }

  #keptOf(file: SnapshotFile): Kept {
    let kept = this.#files.get(file);
    if (!kept) {
      this.forgetClosed();
      kept = { blocks: new Map(), bytes: 0 };
      this.#files.set(file, kept);
      if (Number.isFinite(this.#keptMs)) this.#expiry ??= setTimeout(() => this.#forgetAll(), this.#keptMs).unref();
    }
    return kept;
  }

  /** False if there is no room for all of these. */
  #takeRoom(kept: Kept, buffers: Buffer[]): boolean {
    const size = buffers.reduce((sum, buffer) => sum + buffer.length, 0);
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
    this.#expiry = undefined;
    for (const file of this.#files.keys()) this.#forget(file);
  }
}
