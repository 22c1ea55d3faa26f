import { comparePaths } from '../../base/bytes.ts';
import { countLeading } from '../../base/count-leading.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { type ChangedBlocks, changesTo } from '../changes/changed-blocks.ts';
import { type Block, decodeBlock } from './block.ts';
import type { Entry, Snapshot, Totals } from './entry.ts';
import { type BlockDirectory, count, type Counts, MEMBER_COUNTS } from './layout.ts';
import { Page } from './page.ts';
import { SnapshotFile } from './snapshot-file.ts';

const CACHED_BLOCKS = 12;

/** A position in walk order: just before entry `at` of a page, or at the page's end. */
interface Position {
  page: Page;
  at: number;
}

export type SnapshotReader = Snapshot & Pick<Reader, 'childrenAtHand'>;

/** A live database is shown with the changes that it has now. Throws `ENOENT`, `damaged` or `newer-format`. */
export async function openSnapshot(path: string): Promise<SnapshotReader> {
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
  #lastFound: Position | undefined;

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
        for (const entry of await this.#entriesOf(id)) if (entry) count(counts, false, entry.type === 'file');
      } else {
        const [entriesAfter, filesAfter] = stored[id + 1]?.[1] ?? [entries, files];
        counts[0] += entriesAfter - before[0];
        counts[1] += filesAfter - before[1];
      }
    }
    this.totals = { entries: counts[0], files: counts[1], size: 0 };
  }

  async entry(path: string): Promise<Entry | undefined> {
    this.#lastFound = this.#afterNextEntry(path) ?? (await this.#after(path));
    const { page, at } = this.#lastFound;
    return page.hasBefore(at, path) ? page.entryAt(at - 1) : undefined;
  }

  async children(path: string): Promise<Entry[]> {
    const batches: Entry[][] = [];
    for await (const batch of this.childBatches(path)) batches.push(batch);
    return batches.flat();
  }

  /**
   * A folder's children without any wait, if they all lie in the block where the last listing ended. That is so for
   * most folders of a walk. It works on a snapshot that has been closed.
   */
  childrenAtHand(path: string): Entry[] | undefined {
    const position = this.#afterFolderNearby(path);
    if (!position) return undefined;
    const { page, at } = position;
    if (this.#startOfNext(page, this.#prefix(path)) !== undefined) return undefined;
    const children: Entry[] = [];
    for (const place of page.placesAtDepth(at, page.depthAt(at - 1) + 1)) {
      const entry = page.entryAt(place);
      if (entry) children.push(entry);
    }
    return children;
  }

  async *childBatches(path: string, { withUnlisted = false } = {}): AsyncIterable<Entry[]> {
    for await (const { page, places } of this.#childPlaces(path)) {
      const batch: Entry[] = [];
      for (const at of places) {
        const entry = page.entryAt(at) ?? (withUnlisted ? await this.#unlistedFolder(page.pathAt(at)) : undefined);
        if (entry) batch.push(entry);
      }
      if (batch.length > 0) yield batch;
    }
  }

  /** The kind of each child by its name, whether it is listed or not. */
  async childKinds(path: string): Promise<Map<string, number>> {
    const kinds = new Map<string, number>();
    for await (const { page, places } of this.#childPlaces(path)) {
      for (const at of places) kinds.set(page.nameAt(at), page.kindAt(at));
    }
    return kinds;
  }

  async totalsOf(path: string): Promise<Totals | undefined> {
    if (path === '' && this.#file.head.root === '') return this.totals;
    const start = await this.#after(path);
    if (!start.page.hasBefore(start.at, path)) return undefined;
    const entry = start.page.entryAt(start.at - 1);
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
      if (!start.page.hasBefore(start.at, path)) return;
      first = { id: start.page.id, at: start.at - 1 };
      last = { id: end.page.id, at: end.at };
    }
    for (let id = first.id; id <= last.id; id++) {
      const from = id === first.id ? first.at : 0;
      const to = id === last.id ? last.at : Infinity;
      const page = await this.#pages.peek(id);
      const entries = page ? page.entriesIn(from, to) : (await this.#entriesOf(id)).slice(from, to);
      const batch = entries.filter((entry) => entry !== undefined);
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
    if (!position.page.hasBefore(position.at, path)) return;
    // Going by depth spares comparing each path, which is slow in a deep tree.
    const childDepth = position.page.depthAt(position.at - 1) + 1;
    for (;;) {
      const { page } = position;
      this.#lastListed = page;
      yield { page, places: page.placesAtDepth(position.at, childDepth) };
      const nextBlockStart = this.#startOfNext(page, prefix);
      if (nextBlockStart === undefined) return;
      // If the next block starts inside a subfolder, skip all of that subfolder.
      const slash = nextBlockStart.indexOf('/', prefix.length);
      if (slash >= 0) position = await this.#beyond(nextBlockStart.slice(0, slash));
      else position = await this.#page(page.id + 1).then((next) => ({ page: next, at: next.start }));
    }
  }

  /** The first path of the block after a page, if it starts with this prefix. */
  #startOfNext(page: Page, prefix: string): string | undefined {
    const path = this.#directory![page.id + 1]?.[0];
    return path?.startsWith(prefix) ? path : undefined;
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
    const at = page?.placeOfFolder(path);
    return page && at !== undefined ? { page, at: at + 1 } : undefined;
  }

  /** A reader of a folder's files mostly asks for the entry after the last one, and that needs no search. */
  #afterNextEntry(path: string): Position | undefined {
    if (!this.#lastFound) return undefined;
    const { page, at } = this.#lastFound;
    return at < page.end && page.pathAt(at) === path ? { page, at: at + 1 } : undefined;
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
    return { page, at: page.seek(isBefore) };
  }

  #countsAt({ page, at }: Position): Counts {
    const counts: Counts = [...this.#directory![page.id]![1]];
    page.countUpTo(at, counts);
    return counts;
  }

  #page(id: number): Promise<Page> {
    const cached = this.#pages.get(id);
    if (cached) return cached;
    const page = this.#readPage(id);
    this.#pages.set(id, page);
    // A failed read is tried again next time.
    page.catch(() => this.#pages.delete(id));
    return page;
  }

  async #readPage(id: number): Promise<Page> {
    const { block, details } = await this.#read(id);
    return new Page(id, block, this.#file.head.root, details && this.#file.inflate(details));
  }

  /** A block's entries by place, with gaps for those that are not listed. It leaves the cache to the pages that are browsed. */
  async #entriesOf(id: number): Promise<(Entry | undefined)[]> {
    const { block, details } = await this.#read(id);
    return this.#file.entriesOf(block, details);
  }

  /** The details are still compressed. */
  async #read(id: number): Promise<{ block: Block; details: Buffer | undefined }> {
    const file = this.#file;
    const [[names], details] = await Promise.all([
      file.rows('names', [id]),
      file.head.details === 'metadata' ? file.rows('details', [id]) : undefined,
    ]);
    const bytes = file.inflate(names!);
    return { block: this.#changes?.patch(id, bytes) ?? decodeBlock(bytes), details: details?.[0] };
  }
}
