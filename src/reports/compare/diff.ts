import { comparePaths } from '../../base/bytes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { entriesOf, type OpenTree } from '../browse/tree.ts';
import { areComparable, type Basis, type HashOf } from './match.ts';

/** FAT and zip keep times to two seconds. */
const TIME_SLACK = 2;

/** `unreadable` marks a folder whose contents are unknown, which is not the same as gone. */
export type SideEntry = Entry & { unreadable?: true };

/** One of the two things compared. */
export interface Side {
  /** In walk order, with paths from the top, which is `''`. */
  entries: AsyncIterable<SideEntry[]>;
  /** For a folder that is at hand. */
  hashOf?: HashOf;
}

export interface DiffOptions {
  /** Without hashes, take files of one size for the same whatever their times. */
  sizeOnly?: boolean;
  /** Also report modes, and times where the contents are the same. */
  metadata?: boolean;
  /** Hash a folder's files even where size and time agree. */
  hashAll?: boolean;
  /** The two sides are of one disk, so times that differ at all count. */
  exactTimes?: boolean;
}

export type Aspect = 'type' | 'size' | 'contents' | 'target' | 'time' | 'mode';

export interface Difference {
  change: 'added' | 'removed' | 'changed' | 'same';
  path: string;
  before?: Entry;
  after?: Entry;
  what: Aspect[];
  /** For two files. `name` where one side, such as a database, knows no size. */
  by?: Basis | 'name';
}

export function sideOf(tree: OpenTree, archives: boolean): Side {
  const start = tree.path === '' || tree.path === '/' ? tree.path.length : tree.path.length + 1;
  async function* entries(): AsyncGenerator<Entry[]> {
    for await (const batch of entriesOf(tree, archives)) {
      yield start === 0 ? batch : batch.map((entry) => ({ ...entry, path: entry.path.slice(start) }));
    }
  }
  return { entries: entries() };
}

/** Every path of either side, in walk order. */
export async function* differences(before: Side, after: Side, options: DiffOptions = {}): AsyncGenerator<Difference> {
  const [left, right] = [new Cursor(before), new Cursor(after)];
  try {
    // What lies below this on one side can't be known on the other.
    let unknown: string | undefined;
    for (;;) {
      const [a, b] = [left.entry ?? (await left.refill()), right.entry ?? (await right.refill())];
      if (!a && !b) return;
      const order = !a ? 1 : !b ? -1 : a.path === b.path ? 0 : comparePaths(a.path, b.path);
      if (order <= 0) left.at++;
      if (order >= 0) right.at++;
      const { path } = order <= 0 ? a! : b!;
      if (unknown !== undefined && path.startsWith(unknown)) continue;
      if (order < 0) yield { change: 'removed', path, before: a, what: [] };
      else if (order > 0) yield { change: 'added', path, after: b, what: [] };
      else {
        const halfListed = a!.type === b!.type && a!.archive !== b!.archive;
        if (a!.unreadable || b!.unreadable || halfListed) unknown = path && `${path}/`;
        const hashed = [withHash(a!, b!, before, options), withHash(b!, a!, after, options)] as const;
        if (path !== '' || !holdsEntries(a!) || !holdsEntries(b!)) yield compared(...hashed, options);
      }
    }
  } finally {
    await Promise.all([left.close(), right.close()]);
  }
}

const holdsEntries = ({ type, archive }: Entry): boolean => type === 'dir' || archive === true;

/** As in a rescan, a file is read only if its time has changed and its size has not. */
function withHash(entry: Entry, other: Entry, { hashOf }: Side, options: DiffOptions): Entry {
  if (!hashOf || !other.hash || entry.type !== 'file' || entry.size !== other.size) return entry;
  if (!options.hashAll && (options.sizeOnly || !timesDiffer(entry, other, true))) return entry;
  return { ...entry, hash: hashOf(entry, other.hash.length === 32 ? 'md5' : 'sha256') };
}

function compared(before: Entry, after: Entry, options: DiffOptions): Difference {
  const { path, type } = before;
  if (type !== after.type) return { change: 'changed', path, before, after, what: ['type'] };
  const differ = (key: 'size' | 'target' | 'mode'): boolean =>
    before[key] !== undefined && after[key] !== undefined && before[key] !== after[key];
  const what: Aspect[] = [];
  let by: Difference['by'];
  if (type === 'file') {
    const sized = before.size !== undefined && after.size !== undefined;
    by = areComparable(before.hash, after.hash) ? 'hash' : sized ? 'name and size' : 'name';
    if (differ('size')) what.push('size');
    else if (by === 'hash' && before.hash !== after.hash) what.push('contents');
    const timeCounts = options.metadata || (by !== 'hash' && !options.sizeOnly && what.length === 0);
    if (timeCounts && timesDiffer(before, after, options.exactTimes)) what.push('time');
  }
  if (differ('target')) what.push('target');
  if (options.metadata && differ('mode')) what.push('mode');
  return { change: what.length > 0 ? 'changed' : 'same', path, before, after, what, by };
}

function timesDiffer(a: Entry, b: Entry, exactly = false): boolean {
  if (a.mtime === undefined || b.mtime === undefined) return false;
  if (!exactly) return Math.abs(a.mtime - b.mtime) > TIME_SLACK;
  return a.mtime !== b.mtime || (a.mtimeNs !== undefined && b.mtimeNs !== undefined && a.mtimeNs !== b.mtimeNs);
}

/** Steps through batches, and waits only between them. */
class Cursor {
  at = 0;
  #batch: SideEntry[] = [];
  readonly #rest: AsyncIterator<SideEntry[]>;

  constructor({ entries }: Side) {
    this.#rest = entries[Symbol.asyncIterator]();
  }

  get entry(): SideEntry | undefined {
    return this.#batch[this.at];
  }

  async refill(): Promise<SideEntry | undefined> {
    for (let next; !this.entry && !(next = await this.#rest.next()).done;) [this.#batch, this.at] = [next.value, 0];
    return this.entry;
  }

  async close(): Promise<void> {
    await this.#rest.return?.();
  }
}
