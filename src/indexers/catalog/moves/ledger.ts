// While a rescan walks, it notes the entries that have left their paths (departures) and those that are new at theirs
// (arrivals). `pairing.ts` then tells which of them are one entry that has moved.
import { fromBytes, toBytes } from '../../../base/bytes.ts';
import { FILE, TYPES } from '../../../store/snapshot/block.ts';
import { packDetails, unpackEntry } from '../../../store/snapshot/details.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { isArchiveName } from '../../archives/archive-name.ts';
import { inodeNumber } from '../../walk/file-identities.ts';
import { keyOf, keyOfText, KeyTable } from '../../walk/key-table.ts';
import { NumberRows, Spool } from './spool.ts';

/** Pairing takes about 70 bytes of memory for each departure. Past this many, only rotted files are followed. */
export const MAX_DEPARTURES = 4_000_000;

/** How an entry departed. Its path has gone; another file is at its path; or it is still there, and may have gained a name. */
export const GONE = 0;
export const REPLACED = 1;
export const STAYED = 2;

/** How an entry arrived. Its path is new; it differs from what was there; or it has that file's size and time, but another inode. */
export const NEW = 0;
export const CHANGED = 1;
export const LOOKALIKE = 2;

/** The columns that both lists have. `INODE_KEY` and `VOLUME` are 0 without a stable inode. */
export const HOW = 0;
export const INODE_KEY = 1;
export const STAMP_KEY = 2;
export const VOLUME = 3;
/** Of a departure: the folder that it was in, if that has gone too, or -1. Then where its details are. */
export const PARENT = 4;
export const OFFSET = 5;
/** Of an arrival: its place in the scan, archive members aside. Then the departure that it replaced, or -1. */
export const PLACE = 4;
export const PREDECESSOR = 5;

export class MoveLedger {
  readonly departures: NumberRows;
  readonly arrivals: NumberRows;
  /** Whether some departures were left out, as there were too many. */
  overflowed = false;
  /** Whether any departure has a hash or members to hand on. */
  hasContents = false;
  /** Whether any arrival is named like an archive. */
  hasArchives = false;
  /** The rotted files that have left their paths, by size. */
  readonly rottedBySize = new Map<number | undefined, number[]>();
  readonly #listsArchives: boolean;
  readonly #details: Spool;
  readonly #stayers = new KeyTable();
  /** The gone folders above the latest departure. */
  readonly #goneFolders: { prefix: string; index: number }[] = [];

  /** Its temporary files are made in the folder of `beside`. */
  constructor(beside: string, listsArchives: boolean) {
    this.#listsArchives = listsArchives;
    this.departures = new NumberRows(beside, 6);
    this.arrivals = new NumberRows(beside, 6);
    this.#details = new Spool(beside);
  }

  /** Where the details of the last departure end. */
  get endOffset(): number {
    return this.#details.length;
  }

  noteGone(old: Entry): void {
    const folders = this.#goneFolders;
    while (folders.length > 0 && !old.path.startsWith(folders.at(-1)!.prefix)) folders.pop();
    const index = this.#depart(old, GONE, folders.at(-1)?.index ?? -1);
    if (old.type === 'dir') folders.push({ prefix: `${old.path}/`, index });
  }

  /** Notes a file that is where it was, so that a new hard link to it inherits its hash and its rot. */
  noteStayed(old: Entry): void {
    if (old.hash === undefined) return;
    const key = inodeKeyOf(old, stampKeyOf(old));
    if (key === 0 || this.#stayers.get(key) !== undefined) return;
    if (this.#depart(old, STAYED, -1) >= 0) this.#stayers.set(key, 1);
  }

  /** `old` is what was at the entry's path before. */
  noteArrived(entry: Entry, place: number, how: number, old?: Entry): void {
    const predecessor = old ? this.#depart(old, REPLACED, -1) : -1;
    if (entry.mtime === undefined) return;
    this.hasArchives ||= this.#listsArchives && entry.type === 'file' && isArchiveName(entry.path);
    const stamp = stampKeyOf(entry);
    this.arrivals.add([how, inodeKeyOf(entry, stamp), stamp, volumeOf(entry), place, predecessor]);
  }

  /** A departure, from its offset and the next. It has its path only if it is an archive or has a hash. */
  departureAt(start: number, end: number): Entry {
    const input = this.#details.read(start, end);
    const entry = unpackEntry(input, '', FILE);
    if (input.number() === 0) return entry;
    entry.path = fromBytes(input.bytes());
    if (input.number() === 1) entry.archive = true;
    return entry;
  }

  close(): void {
    this.departures.close();
    this.arrivals.close();
    this.#details.close();
  }

  /** Returns the departure's place in the list, or -1 if it is left out. */
  #depart(old: Entry, how: number, parent: number): number {
    const index = this.departures.count;
    if (index >= MAX_DEPARTURES && old.rotted === undefined) {
      this.overflowed = true;
      return -1;
    }
    const stamp = stampKeyOf(old);
    this.departures.add([how, inodeKeyOf(old, stamp), stamp, volumeOf(old), parent, this.#details.length]);
    if (old.rotted !== undefined && how !== STAYED) {
      const sameSize = this.rottedBySize.get(old.size) ?? [];
      sameSize.push(index);
      this.rottedBySize.set(old.size, sameSize);
    }
    this.hasContents ||= old.hash !== undefined || old.archive === true;
    const { output } = this.#details;
    packDetails(output, old);
    const needsPath = old.archive || old.hash !== undefined;
    output.number(needsPath ? 1 : 0);
    if (needsPath) {
      output.bytes(toBytes(old.path));
      output.number(old.archive ? 1 : 0);
    }
    this.#details.endRecord();
    return index;
  }
}

/** Stands for the type, the size and the time. The time is rounded, since other tools' scans have it less exactly. */
export function stampKeyOf({ type, size = -1, mtime = -1, mtimeNs = 0, target }: Entry): number {
  const kind = target === undefined ? TYPES.indexOf(type) : keyOfText(target);
  return keyOf(size, mtime, Math.round(mtimeNs / 100_000), kind);
}

function inodeKeyOf({ inode, birth, volume = -1 }: Entry, stamp: number): number {
  return inode === undefined || birth === undefined ? 0 : keyOf(stamp, inodeNumber(inode), birth, volume);
}

/** Two files whose values are equal, and not 0, can be told apart by their inodes. */
export function volumeOf({ birth, volume = -1 }: Entry): number {
  return birth === undefined ? 0 : volume + 2;
}
