import { comparePaths } from '../../base/bytes.ts';
import { countLeading } from '../../base/count-leading.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { type ChangedBlocks, changesTo } from '../changes/changed-blocks.ts';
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
  /** The kind of an entry, listed or not. */
  kindAt: (at: number) => number;
  entries: (Entry | undefined)[];
  /** The place of each folder. It is made when the page is first asked for one. */
  folders?: Map<string, number>;
}

/** A position in walk order: just before entry `at` of a page, or at the page's end. */
interface Position {
  page: Page;
  at: number;
}

/**
 * A live database is shown with the changes that it has now. Throws `ENOENT`, `damaged` or `newer-format`.
 * Entries are shared with a cache: copy one before changing it.
 */
export async function openSnapshot(path: string): Promise<Snapshot> {
  const file = await SnapshotFile.open(path);
  try {
    const reader = new Reader(file, await changesTo(file, path));
    await reader.recount();
    return reader;
  } catch (error) {
    await file.close();
    throw error;
  }
}

export type ScannedTree = Pick<Reader, 'meta' | 'totals' | 'childKinds' | 'totalsOf' | 'entry' | 'close'>;

/** A database as it was scanned, without its changes. */
export async function openScannedTree(path: string): Promise<ScannedTree> {
  return new Reader(await SnapshotFile.open(path), undefined);
}

class Reader implements Snapshot {
  readonly meta: Record<string, unknown>;
  totals: Totals;
  readonly #file: SnapshotFile;
  readonly #changes: ChangedBlocks | undefined;
  readonly #pages = new LruCache<number, Promise<Page>>(CACHED_BLOCKS);
  #directory: BlockDirectory | undefined;
  #lastListed: Page | undefined;

  constructor(file: SnapshotFile, changes: ChangedBlocks | undefined) {
    this.#file = file;
    this.#changes = changes;
    this.meta = file.head.meta;
    this.totals = file.head.totals;
  }

  /** Corrects the totals and the directory's running counts for the blocks that have changed. */
  async recount(): Promise<void> {
    if (!this.#changes) return;
    const stored = await this.#file.directory();
    const { entries, files } = this.totals;
    const counts: Counts = [0, 0, 0, 0, 0, 0];
    this.#directory = [];
    for (const [id, [first, before]] of stored.entries()) {
      this.#directory.push([first, [...counts]]);
      if (this.#changes.has(id)) {
        for (const entry of (await this.#read(id)).entries) if (entry) count(counts, false, entry.type === 'file');
      } else {
        const [entriesAfter, filesAfter] = stored[id + 1]?.[1] ?? [entries, files];
        counts[0] += entriesAfter - before[0];
        counts[1] += filesAfter - before[1];
      }
    }
    this.totals = { entries: counts[0], files: counts[1], size: 0 };
  }

  async entry(path: string): Promise<Entry | undefined> {
    const { page, at } = await this.#after(path);
    return page.paths[at - 1] === path ? page.entries[at - 1] : undefined;
  }

  async children(path: string): Promise<Entry[]> {
    const batches: Entry[][] = [];
    for await (const batch of this.childBatches(path)) batches.push(batch);
    return batches.flat();
  }

  async *childBatches(path: string, { withUnlisted = false } = {}): AsyncIterable<Entry[]> {
    for await (const { page, places } of this.#childPlaces(path)) {
      const batch: Entry[] = [];
      for (const at of places) {
        const entry = page.entries[at] ?? (withUnlisted ? await this.#unlistedFolder(page.paths[at]!) : undefined);
        if (entry) batch.push(entry);
      }
      if (batch.length > 0) yield batch;
    }
  }

  /** The kind of each child by its name, whether it is listed or not. */
  async childKinds(path: string): Promise<Map<string, number>> {
    const kinds = new Map<string, number>();
    const nameStart = this.#prefix(path).length;
    for await (const { page, places } of this.#childPlaces(path)) {
      for (const at of places) kinds.set(page.paths[at]!.slice(nameStart), page.kindAt(at));
    }
    return kinds;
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

  /** The places of a folder's children, a page at a time. */
  async *#childPlaces(path: string): AsyncIterable<{ page: Page; places: number[] }> {
    const prefix = this.#prefix(path);
    let position = this.#afterFolderNearby(path) ?? (await this.#after(path));
    if (position.page.paths[position.at - 1] !== path) return;
    const childDepth = position.page.depths[position.at - 1]! + 1;
    for (;;) {
      const { page } = position;
      const places: number[] = [];
      // Going by depth spares comparing each path, which is slow in a deep tree.
      for (let at = position.at; (page.depths[at] ?? 0) >= childDepth; at++) {
        if (page.depths[at] === childDepth) places.push(at);
      }
      this.#lastListed = page;
      yield { page, places };
      const nextBlockStart = this.#directory![page.id + 1]?.[0];
      if (!nextBlockStart?.startsWith(prefix)) return;
      // If the next block starts inside a subfolder, skip all of that subfolder.
      const slash = nextBlockStart.indexOf('/', prefix.length);
      if (slash >= 0) position = await this.#beyond(nextBlockStart.slice(0, slash));
      else position = { page: await this.#page(page.id + 1), at: 0 };
    }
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

  /** A walk mostly lists next a folder that lies in the same page, and that needs no search. */
  #afterFolderNearby(path: string): Position | undefined {
    const page = this.#lastListed;
    if (!page) return undefined;
    page.folders ??= new Map(page.entries.flatMap((entry, at) => (entry?.type === 'dir' ? [[entry.path, at]] : [])));
    const at = page.folders.get(path);
    return at === undefined ? undefined : { page, at: at + 1 };
  }

  /** After `path` and all that lies below it. */
  #beyond(path: string): Promise<Position> {
    const prefix = this.#prefix(path);
    // V8 compares two long strings far faster than it runs `startsWith`.
    return this.#seek((each) => each.slice(0, prefix.length) === prefix || comparePaths(each, path) <= 0);
  }

  async #seek(isBefore: (path: string) => boolean): Promise<Position> {
    this.#directory ??= await this.#file.directory();
    const blocksStarted = countLeading(this.#directory, ([firstPath]) => isBefore(firstPath));
    const page = await this.#page(Math.max(0, blocksStarted - 1));
    return { page, at: countLeading(page.paths, isBefore) };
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
    const bytes = file.inflate(names!);
    const block = this.#changes?.patch(id, bytes) ?? decodeBlock(bytes);
    const paths = blockPaths(block, file.head.root);
    const entries = file.entriesOf(block, details?.[0], paths);
    const { kinds, context } = block;
    return {
      id,
      kindAt: (at) => kinds[context + at]!,
      paths: paths.slice(block.context),
      depths: block.depths.slice(block.context),
      entries: entries.slice(block.context),
    };
  }
}
