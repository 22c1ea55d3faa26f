// Reads folders on another core before a walk reaches them. Only the folders that the walk is sure to enter are read:
// never one that is ignored, and never a mount point. Whatever is not read in time, the walk reads by itself.
import { cText } from '../../base/addon.ts';
import { DIR } from '../../store/snapshot/block.ts';
import type { MountGuard, WalkedFolder } from './mount-guard.ts';
import { type Batch, decodeRecords, type FolderListing, type FolderRecord, walkCalls } from './native-calls.ts';
import { LONG_PATH } from './short-path.ts';

const BATCH_FOLDERS = 48;

/** How many batches are read at once. A folder is ordered only if fewer than `names` are known to come before it. */
interface Reach {
  batches: number;
  names: number;
}

/** Names that wait longer outlive the young heap, which costs time and memory. */
const REACH_FOR_NAMES: Reach = { batches: 2, names: 2048 };
/** Attributes take so long that it matters more to keep the reader busy while the walk is in a large folder. */
const REACH_FOR_STATS: Reach = { batches: 4, names: 16_384 };

/** A walk's rules, for the folders below some point. `prefix` is a folder's path as the walk spells it, and a slash. */
export interface EntryRules {
  enters(prefix: string, name: string): boolean;
  /** Whether a folder changes the rules, so that only the walk itself can say where it goes from there. */
  endAt?(listing: FolderListing): boolean;
}

/** A folder that the walk will enter. */
export interface ExpectedFolder {
  readonly name: string;
  /** Its real path, without a final slash. */
  readonly path: string;
  readonly prefix: string;
  readonly rules: EntryRules;
  state: 'waiting' | 'ordered' | 'read' | 'taken';
  record: FolderRecord | undefined;
  /** Its own expected subfolders, the last one first, if they are known. */
  below: ExpectedFolder[] | undefined;
  /** The next in the queue. */
  next: ExpectedFolder | undefined;
}

export class ReadAhead {
  readonly #guard: MountGuard;
  readonly #withStats: boolean;
  readonly #reach: Reach;
  readonly #batches: { batch: Batch; folders: ExpectedFolder[] }[] = [];
  /** The head of a list in walk order, of the folders that the walk has yet to reach. */
  readonly #queue: Pick<ExpectedFolder, 'next'> = { next: undefined };
  /** Once the queue had too little to order, it is not searched again until the walk has passed this many names. */
  #namesUntilOrder = 0;

  /** Undefined without the addon. */
  static create(guard: MountGuard, options: { withStats: boolean }): ReadAhead | undefined {
    return walkCalls && new ReadAhead(guard, options.withStats);
  }

  private constructor(guard: MountGuard, withStats: boolean) {
    this.#guard = guard;
    this.#withStats = withStats;
    this.#reach = withStats ? REACH_FOR_STATS : REACH_FOR_NAMES;
  }

  /** Expects the subfolders of the folder that the walk has just listed. Give the result to `takeExpected`. */
  expect(folder: WalkedFolder, prefix: string, listing: FolderListing, rules: EntryRules): ExpectedFolder[] {
    const below = this.#expectBelow(this.#queue, folder.real, prefix, listing, rules);
    if (below.length > 1) this.#namesUntilOrder = 0;
    return below;
  }

  /** Says that the walk has reached a folder. Undefined if it must read the folder by itself. */
  take(folder: ExpectedFolder): FolderRecord | undefined {
    while (folder.state === 'ordered') this.#collectAndOrder();
    const { record } = folder;
    folder.state = 'taken';
    folder.record = undefined;
    this.#namesUntilOrder -= 1 + (record?.names.length ?? 0);
    const oldest = this.#batches[0];
    if (oldest && walkCalls!.countUnread(oldest.batch) === 0) this.#collectAndOrder();
    else this.#order();
    return record;
  }

  /** Puts a folder's subfolders in the queue, right after `place`. */
  #expectBelow(
    place: Pick<ExpectedFolder, 'next'>,
    real: string,
    prefix: string,
    { names, types }: FolderListing,
    rules: EntryRules,
  ): ExpectedFolder[] {
    const below: ExpectedFolder[] = [];
    if (real.length > LONG_PATH) return below;
    const mounts = this.#guard.mountsIn(real);
    for (let at = names.length - 1; at >= 0; at--) {
      const name = names[at]!;
      if (types[at] !== DIR || mounts?.has(name) || !rules.enters(prefix, name)) continue;
      const path = real + name;
      // Attributes are read for all of a folder's names, and a mount point among them must not be touched.
      if (this.#withStats && this.#guard.mountsIn(`${path}/`)) continue;
      place.next = {
        name,
        path,
        prefix: `${prefix}${name}/`,
        rules,
        state: 'waiting',
        record: undefined,
        below: undefined,
        next: place.next,
      };
      below.push(place.next);
    }
    return below;
  }

  #collectAndOrder(): void {
    const { batch, folders } = this.#batches.shift()!;
    const records = decodeRecords(walkCalls!.finishReading(batch));
    folders.forEach((folder, at) => {
      const record = records[at];
      folder.state = 'read';
      if (!record) return;
      folder.record = record;
      if (folder.rules.endAt?.(record)) return;
      folder.below = this.#expectBelow(folder, `${folder.path}/`, folder.prefix, record, folder.rules);
    });
    this.#namesUntilOrder = 0;
    this.#order();
  }

  #order(): void {
    while (this.#batches.length < this.#reach.batches && this.#namesUntilOrder <= 0) {
      const folders = this.#nextWaiting();
      if (folders.length < BATCH_FOLDERS) this.#namesUntilOrder = this.#reach.names / 8;
      if (folders.length === 0) return;
      const paths = cText(folders.map(({ path }) => path).join('\0'));
      this.#batches.push({ batch: walkCalls!.startReading(paths, Number(this.#withStats)), folders });
    }
  }

  /** Marks the first waiting folders as ordered. On the way, it drops from the queue those that the walk has taken. */
  #nextWaiting(): ExpectedFolder[] {
    const folders: ExpectedFolder[] = [];
    let namesBefore = 0;
    let place = this.#queue;
    while (place.next && folders.length < BATCH_FOLDERS && namesBefore < this.#reach.names) {
      const folder = place.next;
      if (folder.state === 'taken') {
        place.next = folder.next;
        folder.next = undefined;
        continue;
      }
      if (folder.state === 'waiting') {
        folder.state = 'ordered';
        folders.push(folder);
      }
      namesBefore += 1 + (folder.record?.names.length ?? 0);
      place = folder;
    }
    return folders;
  }
}

/** The expected folder of that name, if there is one. Ask in walk order. */
export function takeExpected(expected: ExpectedFolder[] | undefined, name: string): ExpectedFolder | undefined {
  return expected?.at(-1)?.name === name ? expected.pop() : undefined;
}
