// Decides which disk gets which files. It is pure. In order of weight:
//
//   1. Connected disks come before those that are away.
//   2. New files join the rest of their folder, if a connected disk has that.
//   3. The disk that can do the most comes first, so that few disks are needed.
//   4. A folder is split only if no disk that is still to come could hold it whole.
import type { Region } from '../compare/disk-map.ts';
import type { Census } from './census.ts';
import { type CensusFolder, foldersBelow, forFilesIn } from './folders.ts';
import { addFile, type Amount, noFiles, type PolicyDisk } from './policy.ts';
import type { Standing } from './standing.ts';

/** A disk is never filled to its last block, since a full file system is slow and hard to repair. */
export function headroomOf(total: number): number {
  return Math.min(Math.ceil(total * 0.02), 10 * 2 ** 30);
}

export interface Bin {
  disk: PolicyDisk;
  region: Region;
  /** In bytes, headroom aside. It shrinks as files are allotted. */
  room: number;
  blockSize: number;
  /** Whether it can hold a file at all. */
  accepts: (file: number) => boolean;
  /** Files that need no room, since an interrupted run has left them there. */
  holds?: (file: number) => boolean;
}

export interface Share extends Amount {
  bin: Bin;
  /** Both the disk and a source of each file are connected. */
  now: boolean;
  /** A 1 for each file that it has. */
  chosen: Uint8Array;
}

/** Changes `standings` to how the files would stand with all the shares copied. */
export function allot(census: Census, standings: Standing[], bins: Bin[]): Share[] {
  const allotment = new Allotment(census, standings, bins);
  const connected = bins.filter(({ disk }) => disk.root !== undefined);
  for (const bin of connected) allotment.joinFolders(bin);
  allotment.fill(connected, { now: true });
  allotment.fill(connected, { now: false });
  allotment.fill(
    bins.filter((bin) => !connected.includes(bin)),
    { now: false },
  );
  return allotment.shares;
}

class Allotment {
  readonly shares: Share[] = [];
  readonly #census: Census;
  readonly #standings: Standing[];
  readonly #bins: Bin[];
  /** The files that want a copy. */
  #wanting: number[] = [];

  constructor(census: Census, standings: Standing[], bins: Bin[]) {
    this.#census = census;
    this.#standings = standings;
    this.#bins = bins;
    standings.forEach((standing, file) => standing.wantsCopy && this.#wanting.push(file));
  }

  joinFolders(bin: Bin): void {
    if (this.#wanting.length === 0) return;
    for (const { top } of this.#census.places) {
      for (const folder of foldersBelow(top)) {
        const files = this.#filesIn(folder, bin, true);
        if (files.length > 0 && this.#hasPartOf(folder, bin) && this.#costOf(files, bin) <= bin.room) {
          this.#take(files, bin, true);
        }
      }
    }
  }

  fill(bins: Bin[], { now }: { now: boolean }): void {
    const done = new Set<Bin>();
    for (;;) {
      this.#wanting = this.#wanting.filter((file) => this.#standings[file]!.wantsCopy);
      const offers = bins.filter((bin) => !done.has(bin)).map((bin) => ({ bin, worth: this.#worthOf(bin, now) }));
      // Of disks that can do the same, the roomiest leaves the most space for these folders to grow.
      const [best] = offers.sort((a, b) => b.worth - a.worth || b.bin.room - a.bin.room);
      if (!best || best.worth === 0) return;
      done.add(best.bin);
      const toCome = this.#bins.filter((bin) => !done.has(bin) && (bins.includes(bin) || !bin.disk.root));
      const tops = this.#census.places.map(({ top }) => top);
      for (const top of this.#takeWhole(tops, best.bin, now)) this.#split(top, best.bin, now, toCome);
    }
  }

  /** Takes the folders that fit, the largest first, and returns the others. */
  #takeWhole(folders: CensusFolder[], bin: Bin, now: boolean): CensusFolder[] {
    const sized = folders.map((folder) => ({ folder, cost: this.#costOf(this.#filesBelow(folder, bin, now), bin) }));
    const left: CensusFolder[] = [];
    for (const { folder, cost } of sized.sort((a, b) => b.cost - a.cost)) {
      if (cost <= bin.room) this.#take(this.#filesBelow(folder, bin, now), bin, now);
      else left.push(folder);
    }
    return left;
  }

  #split(folder: CensusFolder, bin: Bin, now: boolean, toCome: Bin[]): void {
    const fitsElsewhere = (files: number[]): boolean =>
      toCome.some(
        (other) =>
          files.every((file) => this.#gainOf(file, other, false) > 0) && this.#costOf(files, other) <= other.room,
      );
    const left = this.#takeWhole(folder.children, bin, now);
    const direct = this.#filesIn(folder, bin, now);
    if (this.#costOf(direct, bin) <= bin.room || !fitsElsewhere(direct)) this.#take(direct, bin, now);
    for (const child of left) {
      if (!fitsElsewhere(this.#filesBelow(child, bin, now))) this.#split(child, bin, now, toCome);
    }
  }

  /** Takes those of the files that fit. */
  #take(files: number[], bin: Bin, now: boolean): void {
    let share = this.shares.find((each) => each.bin === bin && each.now === now);
    for (const file of files) {
      const cost = this.#costOfFile(file, bin);
      if (cost > bin.room) continue;
      if (!share) this.shares.push((share = { bin, now, chosen: new Uint8Array(this.#census.files), ...noFiles() }));
      bin.room -= cost;
      share.chosen[file] = 1;
      addFile(share, this.#census.sizes.get(file));
      this.#standings[file] = this.#standings[file]!.after(bin.region);
    }
  }

  /** How much of the gap a disk could close, weighed by size. */
  #worthOf(bin: Bin, now: boolean): number {
    let cost = 0;
    let worth = 0;
    for (const file of this.#wanting) {
      const gain = this.#gainOf(file, bin, now);
      const costOfFile = gain > 0 ? this.#costOfFile(file, bin) : Infinity;
      if (costOfFile > bin.room) continue;
      cost += costOfFile;
      worth += gain * (this.#census.sizes.get(file) + 1);
    }
    return cost > bin.room ? (worth * bin.room) / cost : worth;
  }

  #gainOf(file: number, bin: Bin, now: boolean): number {
    const standing = this.#standings[file]!;
    if (!standing.wantsCopy || (now && !standing.sources.some(({ root }) => root !== undefined))) return 0;
    return bin.accepts(file) ? standing.gainFrom(bin.region) : 0;
  }

  /** An empty file is on nearly every disk, and so says nothing. */
  #hasPartOf(folder: CensusFolder, bin: Bin): boolean {
    let hasPart = false;
    forFilesIn(folder, (file) => {
      if (hasPart || this.#census.sizes.get(file) === 0) return;
      hasPart = this.#census.holdersOf(file).names.some(({ region }) => region === bin.region);
    });
    return hasPart;
  }

  #filesIn(folder: CensusFolder, bin: Bin, now: boolean): number[] {
    const files: number[] = [];
    forFilesIn(folder, (file) => void (this.#gainOf(file, bin, now) > 0 && files.push(file)));
    return files;
  }

  #filesBelow({ start, end }: CensusFolder, bin: Bin, now: boolean): number[] {
    const files: number[] = [];
    for (let file = start; file < end; file++) if (this.#gainOf(file, bin, now) > 0) files.push(file);
    return files;
  }

  #costOf(files: number[], bin: Bin): number {
    return files.reduce((sum, file) => sum + this.#costOfFile(file, bin), 0);
  }

  #costOfFile(file: number, { blockSize, holds }: Bin): number {
    return holds?.(file) ? 0 : Math.ceil(this.#census.sizes.get(file) / blockSize) * blockSize;
  }
}
