export interface PoolSettings<Opened> {
  open: (file: string) => Promise<Opened>;
  /** How many snapshots may stay open while nobody reads them. */
  mostOpen: number;
  /**
   * Which snapshot is closed when too many are open. `newest` suits a reader that goes through all of them in the same
   * order every time: closing the oldest would always close the one that it needs next.
   */
  evict: 'oldest' | 'newest';
}

/** An open snapshot. It stays open at least until `release` is called. */
export interface Lease<Opened> {
  snapshot: Opened;
  release: () => void;
}

interface Slot<Opened> {
  opening: Promise<Opened>;
  readers: number;
  /** The snapshot is closed as soon as it has no reader. */
  retired: boolean;
}

/** Keeps snapshots open from one use to the next, and never closes one that is being read. */
export class SnapshotPool<Opened extends { close(): Promise<void> }> {
  readonly #settings: PoolSettings<Opened>;
  /** By file, the least recently used first. */
  readonly #slots = new Map<string, Slot<Opened>>();

  constructor(settings: PoolSettings<Opened>) {
    this.#settings = settings;
  }

  get size(): number {
    return this.#slots.size;
  }

  async lease(file: string): Promise<Lease<Opened>> {
    const slot = this.#slots.get(file) ?? { opening: this.#settings.open(file), readers: 0, retired: false };
    this.#slots.delete(file);
    this.#slots.set(file, slot);
    slot.readers++;
    const release = (): void => this.#release(file, slot);
    try {
      return { snapshot: await slot.opening, release };
    } catch (error) {
      slot.retired = true;
      release();
      throw error;
    }
  }

  /** Closes every snapshot but these. One that is being read is closed when its last reader has finished. */
  async keepOnly(files: ReadonlySet<string>): Promise<void> {
    const unwanted = [...this.#slots].filter(([file]) => !files.has(file));
    for (const [, slot] of unwanted) slot.retired = true;
    await Promise.all(unwanted.map(([file, slot]) => this.#closeIfIdle(file, slot)));
  }

  close(): Promise<void> {
    return this.keepOnly(new Set());
  }

  #release(file: string, slot: Slot<Opened>): void {
    const { mostOpen, evict } = this.#settings;
    slot.readers--;
    if (slot.retired || (evict === 'newest' && this.size > mostOpen)) void this.#closeIfIdle(file, slot);
    if (evict === 'newest') return;
    for (const [oldFile, oldSlot] of this.#slots) {
      if (this.size <= mostOpen) return;
      void this.#closeIfIdle(oldFile, oldSlot);
    }
  }

  async #closeIfIdle(file: string, slot: Slot<Opened>): Promise<void> {
    if (slot.readers > 0) return;
    this.#slots.delete(file);
    // A failure to open has already reached the reader, and a failure to close a read-only file loses nothing.
    await slot.opening.then((snapshot) => snapshot.close()).catch(() => undefined);
  }
}
