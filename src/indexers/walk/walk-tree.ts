import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { DIR, LINK, TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { type WalkedFolder, isUntouchable, isSkipped, leave, MountGuard } from './mount-guard.ts';
import { FileIdentities } from './file-identities.ts';
import { type IgnoreRules, ignoreRules } from './ignore-rules.ts';
import { type FolderListing, type FolderRecord, MODE, STAT_FIELDS, UNKNOWN } from './native-calls.ts';
import { type EntryRules, type ExpectedFolder, ReadAhead, takeExpected } from './read-ahead.ts';
import { entryAt, entryFrom, hasLongInode } from './stat-entry.ts';
import { listWithNode, lstat, readRecord, typeOfMode } from './system-calls.ts';

const BATCH = 1024;

/** A slow disk gets short batches, so that progress is reported often enough to show that the scan has not hung. */
const SLOW_MS = 500;
const SLOW_BATCH = 32;

export interface WalkOptions {
  /** In `.gitignore` syntax, counted from the root. */
  ignore?: readonly string[];
  /** For a spinning disk: no other thread reads. */
  oneReader?: boolean;
  /** Mount points that are not to be entered. Each gives an entry with only a type. */
  skip?: ReadonlySet<string>;
}

export interface WalkBatch {
  entries: Entry[];
  /** Folders among `entries` that could not be listed or searched, and entries that could not be looked at, which have only a type. */
  unreadable: { path: string; cause: string }[];
  /** Folders among `entries` that are mount points. Pseudo file systems and Alcove's own mounts are not entered. */
  mounts: string[];
}

/** A folder whose entries are being given. */
interface Frame {
  folder: WalkedFolder;
  prefix: string;
  listing: FolderListing;
  /** The same listing, if it came with attributes. */
  record: FolderRecord | undefined;
  expected: ExpectedFolder[] | undefined;
  next: number;
  nextTarget: number;
}

/** Every entry from `root` down, with its metadata, in walk order. Links are not followed. Throws if `root` can't be read. */
// eslint-disable-next-line @typescript-eslint/require-await -- blocking calls are several times quicker than the thread pool
export async function* walkTree(root: string, options: WalkOptions = {}): AsyncGenerator<WalkBatch> {
  const walk = new TreeWalk(root, options);
  try {
    let size = SLOW_BATCH;
    while (!walk.isDone) {
      const start = performance.now();
      const batch = walk.nextBatch(size, start + SLOW_MS);
      size = performance.now() - start > SLOW_MS ? SLOW_BATCH : Math.min(BATCH, size * 4);
      if (batch.entries.length > 0) yield batch;
    }
  } finally {
    walk.close();
  }
}

class TreeWalk {
  readonly #guard: MountGuard;
  readonly #identities: FileIdentities;
  readonly #ignored: IgnoreRules | undefined;
  readonly #skip: ReadonlySet<string> | undefined;
  readonly #ahead: ReadAhead | undefined;
  readonly #rules: EntryRules = { enters: (prefix, name) => !this.#ignored?.(prefix + name, true) };
  readonly #stack: Frame[] = [];
  #batch: WalkBatch = { entries: [], unreadable: [], mounts: [] };

  constructor(root: string, { ignore = [], skip, oneReader }: WalkOptions) {
    const table = readMountTable();
    this.#guard = new MountGuard(table);
    this.#ignored = ignoreRules(ignore);
    this.#skip = skip;
    this.#ahead = oneReader ? undefined : ReadAhead.create(this.#guard, { withStats: true });
    const top = this.#guard.reach(root);
    if (isSkipped(top.mount)) {
      throw new AlcoveError('refused', `${root} lies on a ${top.mount!.type} file system, which is never scanned`);
    }
    this.#identities = new FileIdentities(top.real, table);
    this.#batch.entries.push(entryAt(top.access, '', this.#identities));
    this.#push(top, '');
  }

  get isDone(): boolean {
    return this.#stack.length === 0;
  }

  /** It ends early at a folder that is finished after `deadline`. */
  nextBatch(size: number, deadline: number): WalkBatch {
    const batch = this.#batch;
    while (batch.entries.length < size) {
      const frame = this.#stack.at(-1);
      if (!frame) break;
      if (frame.next < frame.listing.names.length) {
        this.#visit(frame, frame.next++);
        continue;
      }
      this.#stack.pop();
      leave(frame.folder);
      if (batch.entries.length > SLOW_BATCH && performance.now() > deadline) break;
    }
    this.#batch = { entries: [], unreadable: [], mounts: [] };
    return batch;
  }

  close(): void {
    for (const { folder } of this.#stack.splice(0)) leave(folder);
  }

  #visit(frame: Frame, at: number): void {
    const { listing, record } = frame;
    const name = listing.names[at]!;
    const path = frame.prefix + name;
    if (record) {
      const first = record.statsAt + at * STAT_FIELDS;
      const mode = record.numbers[first + MODE]!;
      const type = typeOfMode(mode);
      const target = type === LINK ? record.targets[frame.nextTarget++] : undefined;
      if (mode !== 0 && type !== DIR && !hasLongInode(record.numbers, first)) {
        if (this.#ignored?.(path, false)) return;
        const entry = entryFrom(record.numbers, first, path, this.#identities);
        if (target !== undefined) entry.target = target;
        this.#batch.entries.push(entry);
        return;
      }
    }
    this.#examine(frame, name, path, listing.types[at]!);
  }

  /** Handles a folder, or anything else whose attributes did not come with the listing. */
  #examine(frame: Frame, name: string, path: string, listed: number): void {
    const { folder } = frame;
    const { entries, unreadable, mounts } = this.#batch;
    const expected = takeExpected(frame.expected, name);
    if (!expected && listed !== UNKNOWN && this.#ignored?.(path, listed === DIR)) return;
    const mount = folder.mounts?.get(name);
    if (mount && (isUntouchable(mount) || this.#skip?.has(path))) {
      if (listed !== UNKNOWN || !this.#ignored?.(path, true)) entries.push({ path, type: 'dir' });
      return;
    }
    const record = expected && this.#ahead?.take(expected);
    let entry: Entry | undefined;
    let inner: WalkedFolder | undefined;
    try {
      entry = record
        ? entryFrom(record.numbers, record.ownStatsAt, path, this.#identities)
        : entryAt(folder.access + name, path, this.#identities);
      if (listed === UNKNOWN && this.#ignored?.(path, entry.type === 'dir')) return;
      if (entry.type === 'dir') {
        if (mount) mounts.push(path);
        inner = this.#guard.enter(folder, name);
        const { names } = this.#push(inner, `${path}/`, record, expected?.below);
        const cause = names.length > 0 ? whyUnsearchable(inner.access, entry) : undefined;
        if (cause !== undefined) unreadable.push({ path, cause });
      }
    } catch (error) {
      leave(inner);
      if (codeOf(error) === 'ENOENT') return;
      entry ??= { path, type: TYPES[listed] ?? 'file' };
      unreadable.push({ path, cause: causeOf(error) });
    }
    entries.push(entry);
  }

  /** Makes a folder the current one. It is read now, unless it has been read ahead. */
  #push(folder: WalkedFolder, prefix: string, readAhead?: FolderRecord, below?: ExpectedFolder[]): FolderListing {
    // A mount point must not be touched before the guard has seen it.
    const read = readAhead ?? readRecord(folder.access, { withStats: !folder.mounts });
    const listing = read ?? listWithNode(folder.access);
    const record = read && read.statsAt >= 0 ? read : undefined;
    const expected = below ?? this.#ahead?.expect(folder, prefix, listing, this.#rules);
    this.#stack.push({ folder, prefix, listing, record, expected, next: 0, nextTarget: 0 });
    return listing;
  }
}

/** A folder's mode can allow its names to be listed, but not looked at. */
function whyUnsearchable(folder: string, { mode = 0 }: Entry): string | undefined {
  const readableOnly = (mode >> 2) & ~mode & 0o111;
  if (readableOnly === 0) return undefined;
  try {
    lstat(`${folder}.`);
    return undefined;
  } catch (error) {
    return causeOf(error);
  }
}
