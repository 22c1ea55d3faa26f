// Pairs the arrivals of a rescan with its departures: first by inode, and what is left by size and time.
import type { Entry } from '../../../store/snapshot/entry.ts';
import { KeyTable } from '../../walk/key-table.ts';
import type { MergeTally } from '../merge.ts';
import {
  CHANGED,
  GONE,
  HOW,
  INODE_KEY,
  LOOKALIKE,
  type MoveLedger,
  NEW,
  OFFSET,
  PARENT,
  PLACE,
  PREDECESSOR,
  STAMP_KEY,
  STAYED,
  VOLUME,
} from './ledger.ts';

/** What a departure has turned out to be. */
const UNCLAIMED = 0;
const CLAIMED = 1;
/** It has moved, but other files have its size and time, so only reading them can tell where to. */
const AMBIGUOUS = 2;

/** What an arrival has turned out to be. */
export const UNKNOWN = 0;
export const BY_INODE = 1;
export const BY_STAMP = 2;
/** It looks like the file that was at its path, but that file has been found elsewhere. */
export const USURPER = 3;

/** Departures that share a key, as linked lists. */
class Chains {
  readonly #heads: KeyTable;
  readonly #next: Int32Array;

  constructor(departures: number, expectedKeys: number) {
    this.#heads = new KeyTable(expectedKeys);
    this.#next = new Int32Array(departures);
  }

  add(key: number, index: number): void {
    this.#next[index] = this.first(key);
    this.#heads.set(key, index);
  }

  /** -1 stands for none, here and in `after`. */
  first(key: number): number {
    return this.#heads.get(key) ?? -1;
  }

  after(index: number): number {
    return this.#next[index]!;
  }

  /** Takes the first departure off its list. The last one is left, for any further hard links to find. */
  take(key: number): number {
    const index = this.first(key);
    if (index >= 0 && this.after(index) >= 0) this.#heads.set(key, this.after(index));
    return index;
  }
}

export class Pairing {
  moved = 0;
  /** Folders that have gone, and from which something was moved. They are no sign of a wiped disk. */
  vacatedFolders = 0;
  /** Whether any arrival has something to inherit or to give up. */
  hasEffect = false;
  /** For each arrival: its place in the scan, what it is, and with `BY_INODE` or `BY_STAMP` its departure. */
  readonly places: Uint32Array;
  readonly verdicts: Uint8Array;
  readonly origins: Int32Array;
  readonly #ledger: MoveLedger;
  readonly #tally: MergeTally;
  readonly #hows: Uint8Array;
  readonly #states: Uint8Array;
  readonly #offsets: Float64Array;

  /** Takes the moves out of the tally's added, modified and dropped entries. */
  constructor(ledger: MoveLedger, tally: MergeTally) {
    const { arrivals, departures } = ledger;
    this.#ledger = ledger;
    this.#tally = tally;
    this.places = new Uint32Array(arrivals.count);
    this.verdicts = new Uint8Array(arrivals.count);
    this.origins = new Int32Array(arrivals.count);
    this.#hows = new Uint8Array(departures.count);
    this.#states = new Uint8Array(departures.count);
    this.#offsets = new Float64Array(departures.count + 1);
    departures.forEach((index, row, at) => {
      this.#hows[index] = row[at + HOW]!;
      this.#offsets[index] = row[at + OFFSET]!;
    });
    this.#offsets[departures.count] = ledger.endOffset;
    arrivals.forEach((index, row, at) => (this.places[index] = row[at + PLACE]!));
    if (departures.count === 0) return;
    this.#pairByInode();
    this.#settleLookalikes();
    this.#pairByStamp();
    this.#countVacatedFolders();
  }

  departure(index: number): Entry {
    return this.#ledger.departureAt(this.#offsets[index]!, this.#offsets[index + 1]!);
  }

  /** Whether a departure has left its path, and is not known to be at any other. */
  isLost(index: number): boolean {
    return this.#hows[index] !== STAYED && this.#states[index] !== CLAIMED;
  }

  #pairByInode(): void {
    const { arrivals, departures } = this.#ledger;
    const chains = new Chains(departures.count, departures.count);
    // A name that has gone is taken before one that stayed, so those that stayed go to the ends of the lists.
    for (const stayed of [true, false]) {
      departures.forEach((index, row, at) => {
        const key = row[at + INODE_KEY]!;
        if (key !== 0 && (row[at + HOW] === STAYED) === stayed) chains.add(key, index);
      });
    }
    arrivals.forEach((index, row, at) => {
      const key = row[at + INODE_KEY]!;
      const origin = key === 0 ? -1 : chains.take(key);
      if (origin < 0) return;
      this.#pair(index, BY_INODE, origin);
      if (this.isLost(origin)) this.#countMove(row[at + HOW]!, origin, CLAIMED);
    });
  }

  /** A file with the path, size and time of an earlier one is taken for it, as after a restore, unless that one has moved. */
  #settleLookalikes(): void {
    this.#ledger.arrivals.forEach((index, row, at) => {
      const predecessor = row[at + PREDECESSOR]!;
      if (row[at + HOW] !== LOOKALIKE || this.verdicts[index] !== UNKNOWN || predecessor < 0) return;
      if (this.#states[predecessor] === CLAIMED) this.#pair(index, USURPER, predecessor);
      this.#states[predecessor] = CLAIMED;
    });
  }

  #pairByStamp(): void {
    const { arrivals, departures } = this.#ledger;
    const lost = this.#states.reduce((count, _state, index) => count + Number(this.isLost(index)), 0);
    if (lost === 0) return;
    const chains = new Chains(departures.count, lost);
    const volumes = new Int32Array(departures.count);
    departures.forEach((index, row, at) => {
      volumes[index] = row[at + VOLUME]!;
      if (this.isLost(index)) chains.add(row[at + STAMP_KEY]!, index);
    });
    const isOpen = (index: number, how: number): boolean => this.verdicts[index] === UNKNOWN && how !== LOOKALIKE;

    // For the first departure of each list: how many arrivals have its size and time, or -1 if several departures do.
    const rivals = new Int32Array(departures.count);
    arrivals.forEach((index, row, at) => {
      const first = isOpen(index, row[at + HOW]!) ? chains.first(row[at + STAMP_KEY]!) : -1;
      if (first >= 0) rivals[first] = chains.after(first) < 0 ? rivals[first]! + 1 : -1;
    });
    arrivals.forEach((index, row, at) => {
      const key = row[at + STAMP_KEY]!;
      const origin = isOpen(index, row[at + HOW]!) ? chains.first(key) : -1;
      if (origin < 0 || this.#states[origin] !== UNCLAIMED) return;
      const areTwoFiles = volumes[origin] !== 0 && volumes[origin] === row[at + VOLUME];
      if (areTwoFiles) return;
      chains.take(key);
      const isUnambiguous = rivals[origin] === 1;
      if (isUnambiguous) this.#pair(index, BY_STAMP, origin);
      this.#countMove(row[at + HOW]!, origin, isUnambiguous ? CLAIMED : AMBIGUOUS);
    });
  }

  #countVacatedFolders(): void {
    if (this.moved === 0) return;
    const parents = new Int32Array(this.#states.length);
    const isVacated = new Uint8Array(this.#states.length);
    this.#ledger.departures.forEach((index, row, at) => {
      parents[index] = row[at + PARENT]!;
      if (this.#states[index] === UNCLAIMED) return;
      for (let folder = parents[index]; folder >= 0 && !isVacated[folder]; folder = parents[folder]!) {
        isVacated[folder] = 1;
        if (this.#states[folder] === UNCLAIMED) this.vacatedFolders++;
      }
    });
  }

  #pair(arrival: number, verdict: number, origin: number): void {
    this.verdicts[arrival] = verdict;
    this.origins[arrival] = origin;
    // A file with no hash and no members has nothing to hand on, and so needs no second pass.
    this.hasEffect ||= this.#ledger.hasContents;
  }

  #countMove(howArrived: number, origin: number, state: number): void {
    this.#states[origin] = state;
    this.moved++;
    this.#tally.changed = true;
    if (this.#hows[origin] === GONE) this.#tally.dropped--;
    if (howArrived === NEW) this.#tally.added--;
    if (howArrived === CHANGED) this.#tally.modified--;
  }
}
