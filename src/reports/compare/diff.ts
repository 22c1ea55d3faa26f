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
  /** Only for a folder of this machine, whose files can be read. */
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
  /** One side is a folder of this machine, whose entries carry no marks of rot. */
  live?: boolean;
}

export type Aspect = 'type' | 'size' | 'contents' | 'target' | 'time' | 'mode';

export interface Difference {
  change: 'added' | 'removed' | 'changed' | 'same';
  path: string;
  before?: SideEntry;
  after?: SideEntry;
  what: Aspect[];
  /** For two files. `name` where one side, such as a database, knows no size. */
  by?: Basis | 'name';
  /** On an added entry that is a removed one in a new place, and the other way round. See `moves.ts`. */
  movedFrom?: string;
  movedTo?: string;
}

export function sideOf(tree: OpenTree, archives: boolean): Side {
  const isRoot = tree.path === '' || tree.path === '/';
  const prefixLength = isRoot ? tree.path.length : tree.path.length + 1;
  async function* entries(): AsyncGenerator<Entry[]> {
    for await (const batch of entriesOf(tree, archives)) {
      yield prefixLength === 0 ? batch : batch.map((entry) => ({ ...entry, path: entry.path.slice(prefixLength) }));
    }
  }
  return { entries: entries() };
}

/** Every path of either side, in walk order. */
export async function* differences(before: Side, after: Side, options: DiffOptions = {}): AsyncGenerator<Difference> {
  const left = new Cursor(before);
  const right = new Cursor(after);
  try {
    // Paths that start with this are known on one side only, so nothing can be said about them.
    let unknownPrefix: string | undefined;
    const isKnown = ({ path }: Entry): boolean => unknownPrefix === undefined || !path.startsWith(unknownPrefix);
    for (;;) {
      const a = left.entry ?? (await left.refill());
      const b = right.entry ?? (await right.refill());
      if (a && b && a.path === b.path) {
        left.advance();
        right.advance();
        if (!isKnown(a)) continue;
        if (hidesContents(a, b)) unknownPrefix = a.path === '' ? '' : `${a.path}/`;
        // The two tops are only compared if one of them is a plain file.
        if (a.path === '' && hasEntries(a) && hasEntries(b)) continue;
        yield comparePair(a, b, [before, after], options);
      } else if (a && (!b || comparePaths(a.path, b.path) < 0)) {
        left.advance();
        if (isKnown(a)) yield { change: 'removed', path: a.path, before: a, what: [] };
      } else if (b) {
        right.advance();
        if (isKnown(b)) yield { change: 'added', path: b.path, after: b, what: [] };
      } else {
        return;
      }
    }
  } finally {
    await Promise.all([left.close(), right.close()]);
  }
}

/** Whether what lies below a pair of entries is known on one side only. */
export function hidesContents(a: SideEntry, b: SideEntry): boolean {
  const onlyOneListsMembers = a.type === b.type && a.archive !== b.archive;
  return Boolean(a.unreadable || b.unreadable || a.unseen || b.unseen || onlyOneListsMembers);
}

export function comparePair(a: Entry, b: Entry, [before, after]: [Side, Side], options: DiffOptions): Difference {
  // An entry that could not be looked at may lack even its true type.
  if (a.unseen !== undefined || b.unseen !== undefined) {
    return { change: 'same', path: a.path, before: a, after: b, what: [] };
  }
  return compareEntries(withHash(a, b, before, options), withHash(b, a, after, options), options);
}

function hasEntries({ type, archive }: Entry): boolean {
  return type === 'dir' || archive === true;
}

/** As in a rescan, a file is read only if its time has changed and its size has not, or if it is recorded as rotted. */
function withHash(entry: Entry, other: Entry, { hashOf }: Side, options: DiffOptions): Entry {
  if (!hashOf || !other.hash || entry.type !== 'file' || entry.size !== other.size) return entry;
  const mayHaveChanged = !options.sizeOnly && timesDiffer(entry, other, true);
  if (!options.hashAll && !mayHaveChanged && other.rotted === undefined) return entry;
  return { ...entry, hash: hashOf(entry, other.hash.length === 32 ? 'md5' : 'sha256') };
}

export function compareEntries(before: Entry, after: Entry, options: DiffOptions): Difference {
  const { path, type } = before;
  if (type !== after.type) return { change: 'changed', path, before, after, what: ['type'] };
  const differ = (key: 'size' | 'target' | 'mode'): boolean =>
    before[key] !== undefined && after[key] !== undefined && before[key] !== after[key];
  const what: Aspect[] = [];
  let by: Difference['by'];
  if (type === 'file') {
    by = basisFor(before, after);
    // A rotted file keeps the hash of its sound contents, which it no longer has.
    const onlyOneRotted = (before.rotted === undefined) !== (after.rotted === undefined);
    if (differ('size')) what.push('size');
    else if ((by === 'hash' && before.hash !== after.hash) || (onlyOneRotted && !options.live)) what.push('contents');
    const timeCounts = options.metadata || (by !== 'hash' && !options.sizeOnly && what.length === 0);
    if (timeCounts && timesDiffer(before, after, options.exactTimes)) what.push('time');
  }
  if (differ('target')) what.push('target');
  if (options.metadata && differ('mode')) what.push('mode');
  return { change: what.length > 0 ? 'changed' : 'same', path, before, after, what, by };
}

function basisFor(a: Entry, b: Entry): Basis | 'name' {
  const isGuess = ({ unconfirmed, rotted }: Entry): boolean => unconfirmed === true && rotted === undefined;
  if (areComparable(a.hash, b.hash) && !isGuess(a) && !isGuess(b)) return 'hash';
  return a.size !== undefined && b.size !== undefined ? 'name and size' : 'name';
}

function timesDiffer(a: Entry, b: Entry, exactly = false): boolean {
  if (a.mtime === undefined || b.mtime === undefined) return false;
  if (!exactly) return Math.abs(a.mtime - b.mtime) > TIME_SLACK;
  return a.mtime !== b.mtime || (a.mtimeNs !== undefined && b.mtimeNs !== undefined && a.mtimeNs !== b.mtimeNs);
}

/** Steps through a side's entries. It needs an `await` only when a batch runs out, which keeps it fast. */
class Cursor {
  #at = 0;
  #batch: SideEntry[] = [];
  readonly #rest: AsyncIterator<SideEntry[]>;

  constructor({ entries }: Side) {
    this.#rest = entries[Symbol.asyncIterator]();
  }

  get entry(): SideEntry | undefined {
    return this.#batch[this.#at];
  }

  advance(): void {
    this.#at++;
  }

  async refill(): Promise<SideEntry | undefined> {
    while (!this.entry) {
      const next = await this.#rest.next();
      if (next.done) break;
      this.#batch = next.value;
      this.#at = 0;
    }
    return this.entry;
  }

  async close(): Promise<void> {
    await this.#rest.return?.();
  }
}
