import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { DIR, TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { type WalkedFolder, isUntouchable, isSkipped, leave, MountGuard } from './mount-guard.ts';
import { FileIdentities } from './file-identities.ts';
import { ignoreRules } from './ignore-rules.ts';
import { entryAt, entryIn, isFolderMark, type StatBatch } from './stat-batch.ts';
import { type StatOrder, StatPool } from './stat-pool.ts';
import { listFolder, type FolderListing, lstat, UNKNOWN } from './system-calls.ts';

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

/**
 * A batch whose stats are still to come. A number in `items` is the type of the next name in `files`. No path or object
 * is made for those yet: objects that wait survive the young garbage collection, and then cost more than the stat.
 */
interface Draft extends Omit<WalkBatch, 'entries'> {
  items: (Entry | number)[];
  files: string[];
  /** The folder that `files` last named. */
  folder: WalkedFolder | undefined;
}

interface Frame extends FolderListing {
  folder: WalkedFolder;
  prefix: string;
  next: number;
}

const emptyDraft = (): Draft => ({ items: [], files: [], folder: undefined, unreadable: [], mounts: [] });

/** Every entry from `root` down, with its metadata, in walk order. Links are not followed. Throws if `root` can't be read. */
// eslint-disable-next-line @typescript-eslint/require-await -- blocking calls are several times quicker than the thread pool
export async function* walkTree(root: string, options: WalkOptions = {}): AsyncGenerator<WalkBatch> {
  const table = readMountTable();
  const guard = new MountGuard(table);
  const ignored = ignoreRules(options.ignore ?? []);
  const top = guard.reach(root);
  if (isSkipped(top.mount)) {
    throw new AlcoveError('refused', `${root} lies on a ${top.mount!.type} file system, which is never scanned`);
  }
  const identities = new FileIdentities(top.real, table);
  const rootEntry = entryAt(top.access, '', identities);
  const stack: Frame[] = [{ ...listFolder(top.access, rootEntry.size), folder: top, prefix: '', next: 0 }];
  const pool = new StatPool(options.oneReader === true);
  const waiting: { draft: Draft; order: StatOrder }[] = [];
  let draft = emptyDraft();
  draft.items.push(rootEntry);

  function visit({ folder, prefix }: Frame, name: string, listed: number): void {
    if (listed !== UNKNOWN && ignored?.(prefix + name, listed === DIR)) return;
    const mount = folder.mounts?.get(name);
    // A /proc/self/fd path may be closed before another thread uses it, so such a file is examined here.
    const canWait = listed !== DIR && listed !== UNKNOWN && !mount && folder.access === folder.real;
    if (canWait && !options.oneReader) {
      if (draft.folder !== folder) {
        draft.folder = folder;
        draft.files.push(folder.real);
      }
      draft.files.push(name);
      draft.items.push(listed);
      return;
    }
    const path = prefix + name;
    let entry: Entry | undefined;
    let inner: WalkedFolder | undefined;
    try {
      const isBarred = mount !== undefined && (isUntouchable(mount) || options.skip?.has(path) === true);
      entry = isBarred ? { path, type: 'dir' } : entryAt(folder.access + name, path, identities);
      if (listed === UNKNOWN && ignored?.(path, entry.type === 'dir')) return;
      if (entry.type === 'dir' && !isBarred) {
        if (mount) draft.mounts.push(path);
        inner = guard.enter(folder, name);
        const { names, types } = listFolder(inner.access, entry.size);
        stack.push({ names, types, folder: inner, prefix: `${path}/`, next: 0 });
        const cause = names.length > 0 ? whyUnsearchable(inner.access, entry) : undefined;
        if (cause !== undefined) draft.unreadable.push({ path, cause });
      }
    } catch (error) {
      leave(inner);
      if (codeOf(error) === 'ENOENT') return;
      entry ??= { path, type: TYPES[listed] ?? 'file' };
      draft.unreadable.push({ path, cause: causeOf(error) });
    }
    draft.items.push(entry);
  }

  function fillDraft(size: number): void {
    while (draft.items.length < size) {
      const frame = stack.at(-1);
      if (!frame) return;
      if (frame.next < frame.names.length) {
        visit(frame, frame.names[frame.next]!, frame.types[frame.next]!);
        frame.next++;
      } else {
        stack.pop();
        leave(frame.folder);
      }
    }
  }

  try {
    let size = SLOW_BATCH;
    while (stack.length > 0) {
      const start = performance.now();
      fillDraft(size);
      waiting.push({ draft, order: pool.order(draft.files) });
      draft = emptyDraft();
      size = performance.now() - start > SLOW_MS ? SLOW_BATCH : Math.min(BATCH, size * 4);
      const mayWait = stack.length > 0 ? pool.depth : 0;
      while (waiting[0]?.order.result || waiting.length > mayWait) {
        const oldest = waiting.shift()!;
        const batch = completed(oldest.draft, pool.collect(oldest.order), top.real.length, identities);
        if (batch.entries.length > 0) yield batch;
      }
    }
  } finally {
    pool.close();
    for (const { folder } of stack) leave(folder);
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

/** `from` is the length of the root's real path. */
function completed(
  { items, files, unreadable, mounts }: Draft,
  stats: StatBatch,
  from: number,
  identities: FileIdentities,
): WalkBatch {
  const entries: Entry[] = [];
  let at = -1;
  let prefix = '';
  for (const item of items) {
    if (typeof item !== 'number') {
      entries.push(item);
      continue;
    }
    at++;
    if (isFolderMark(files[at]!)) {
      prefix = files[at]!.slice(from);
      at++;
    }
    const path = prefix + files[at]!;
    if (!stats.failures.has(at)) {
      entries.push(entryIn(stats, at, path, identities));
      continue;
    }
    const cause = stats.failures.get(at);
    // A failure without a cause is a file that has been deleted since the listing.
    if (cause === undefined) continue;
    entries.push({ path, type: TYPES[item]! });
    unreadable.push({ path, cause });
  }
  return { entries, unreadable, mounts };
}
