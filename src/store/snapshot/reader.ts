import { comparePaths } from '../../base/bytes.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { blockPaths, decodeBlock } from './block.ts';
import type { Entry, Snapshot, Totals } from './entry.ts';
import { type BlockDirectory, count, type Counts, MEMBER_COUNTS } from './layout.ts';
import { SnapshotFile } from './snapshot-file.ts';

const CACHED_BLOCKS = 12;

/** A block's own entries, with gaps for those that are not listed. */
interface Page {
  id: number;
  paths: string[];
  depths: ArrayLike<number>;
  entries: (Entry | undefined)[];
}

/** A position in walk order: just before entry `at` of a page, or at the page's end. */
interface Position {
  page: Page;
  at: number;
}

/** Throws `ENOENT`, `damaged` or `newer-format`. Entries are shared with a cache: copy one before changing it. */
export async function openSnapshot(file: string): Promise<Snapshot> {
  return new Reader(await SnapshotFile.open(file));
}

/** How many items at the start of a sorted list pass the test. */
function countLeading<T>(items: T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Reader implements Snapshot {
  readonly meta: Record<string, unknown>;
  readonly totals: Totals;
  readonly #file: SnapshotFile;
  readonly #pages = new LruCache<number, Promise<Page>>(CACHED_BLOCKS);
  #directory: BlockDirectory | undefined;

  constructor(file: SnapshotFile) {
    this.#file = file;
    this.meta = file.head.meta;
    this.totals = file.head.totals;
  }

  async entry(path: string): Promise<Entry | undefined> {
    const { page, at } = await this.#after(path);
    return page.paths[at - 1] === path ? page.entries[at - 1] : undefined;
  }

  async children(path: string): Promise<Entry[]> {
    const children: Entry[] = [];
    for await (const batch of this.childBatches(path)) children.push(...batch);
    return children;
  }

  async *childBatches(path: string, { withUnlisted = false } = {}): AsyncIterable<Entry[]> {
    const prefix = this.#prefix(path);
    let position = await this.#after(path);
    if (position.page.paths[position.at - 1] !== path) return;
    const childDepth = position.page.depths[position.at - 1]! + 1;
    for (;;) {
      const { page } = position;
      const batch: Entry[] = [];
      // Going by depth spares comparing each path, which is slow in a deep tree.
      for (let at = position.at; (page.depths[at] ?? 0) >= childDepth; at++) {
        if (page.depths[at] !== childDepth) continue;
        const entry = page.entries[at] ?? (withUnlisted ? await this.#unlistedFolder(page.paths[at]!) : undefined);
        if (entry) batch.push(entry);
      }
      if (batch.length > 0) yield batch;
      const nextBlockStart = this.#directory![page.id + 1]?.[0];
      if (!nextBlockStart?.startsWith(prefix)) return;
      // If the next block starts inside a subfolder, skip all of that subfolder.
      const slash = nextBlockStart.indexOf('/', prefix.length);
      if (slash >= 0) position = await this.#beyond(nextBlockStart.slice(0, slash));
      else position = { page: await this.#page(page.id + 1), at: 0 };
    }
  }

  async totalsOf(path: string): Promise<Totals | undefined> {
    if (path === '' && this.#file.head.root === '') return this.totals;
    const start = await this.#after(path);
    if (start.page.paths[start.at - 1] !== path) return undefined;
    const entry = start.page.entries[start.at - 1];
    const before = this.#countsAt(start);
    const after = this.#countsAt(await this.#beyond(path));
    const between = (at: number): number => after[at]! - before[at]!;
    const first = entry?.archive || entry?.member ? MEMBER_COUNTS : 0;
    return { entries: between(first), files: between(first + 1), size: between(first + 2) };
  }

  async *entries(path?: string): AsyncIterable<Entry[]> {
    let first = { id: 0, at: 0 };
    let last = { id: this.#file.head.blocks - 1, at: Infinity };
    if (path !== undefined && path !== this.#file.head.root) {
      const start = await this.#after(path);
      const end = await this.#beyond(path);
      if (start.page.paths[start.at - 1] !== path) return;
      first = { id: start.page.id, at: start.at - 1 };
      last = { id: end.page.id, at: end.at };
    }
    for (let id = first.id; id <= last.id; id++) {
      // These pages are not added to the cache: a long read would push out the useful ones.
      const { entries } = await (this.#pages.peek(id) ?? this.#read(id));
      const from = id === first.id ? first.at : 0;
      const to = id === last.id ? last.at : Infinity;
      const batch = entries.slice(from, to).filter((entry) => entry !== undefined);
      if (batch.length > 0) yield batch;
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }

  async #unlistedFolder(path: string): Promise<Entry | undefined> {
    const totals = await this.totalsOf(path);
    return totals && totals.entries > 0 ? { path, type: 'dir' } : undefined;
  }

  #prefix(path: string): string {
    return path === this.#file.head.root ? path : `${path}/`;
  }

  #after(path: string): Promise<Position> {
    return this.#seek((each) => comparePaths(each, path) <= 0);
  }

  /** After `path` and all that lies below it. */
  #beyond(path: string): Promise<Position> {
    const prefix = this.#prefix(path);
    // V8 compares two long strings far faster than it runs `startsWith`.
    return this.#seek((each) => each.slice(0, prefix.length) === prefix || comparePaths(each, path) <= 0);
  }

  async #seek(isBefore: (path: string) => boolean): Promise<Position> {
    this.#directory ??= await this.#readDirectory();
    const blocksStarted = countLeading(this.#directory, ([firstPath]) => isBefore(firstPath));
    const page = await this.#page(Math.max(0, blocksStarted - 1));
    return { page, at: countLeading(page.paths, isBefore) };
  }

  async #readDirectory(): Promise<BlockDirectory> {
    const [row] = await this.#file.rows('contents', [0]);
    return JSON.parse(this.#file.inflate(row!).toString()) as BlockDirectory;
  }

  #countsAt({ page, at: end }: Position): Counts {
    const counts: Counts = [...this.#directory![page.id]![1]];
    for (let at = 0; at < end; at++) {
      const entry = page.entries[at];
      if (entry && entry.path !== '') count(counts, entry.member === true, entry.type === 'file', entry.size);
    }
    return counts;
  }

  #page(id: number): Promise<Page> {
    const cached = this.#pages.get(id);
    if (cached) return cached;
    const page = this.#read(id);
    this.#pages.set(id, page);
    // A failed read is tried again next time.
    page.catch(() => this.#pages.delete(id));
    return page;
  }

  async #read(id: number): Promise<Page> {
    const file = this.#file;
    const [[names], details] = await Promise.all([
      file.rows('names', [id]),
      file.head.details === 'metadata' ? file.rows('details', [id]) : undefined,
    ]);
    const block = decodeBlock(file.inflate(names!));
    const paths = blockPaths(block, file.head.root);
    const entries = file.entriesOf(block, details?.[0], paths);
    return {
      id,
      paths: paths.slice(block.context),
      depths: block.depths.slice(block.context),
      entries: entries.slice(block.context),
    };
  }
}
