// One file can have many names: hard links, and its paths in overlapping catalogs, bind mounts and pools.
// Deleting the "duplicate" of such a file may delete the only one, so names that may be one file count as one.
import { childOf } from '../../base/entry-path.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { DiskMap, Region } from './disk-map.ts';

/** What a scan knows of a name, beside its contents. */
export type FileMarks = Partial<Pick<Entry, 'path' | 'inode' | 'volume' | 'linkGroup'>>;

/** `index` is the name of an occupant of the `DiskMap`. */
export type FileName = FileMarks & { index: string; path: string };

/** Sorts names whose contents are equal into files. Give it the names in the order of `vagueness`, if that is possible. */
export class FileSorter {
  readonly #fileByKey = new Map<string, number>();
  readonly #fileByDoubt = new Map<string, { file: number; occupant: string }>();
  #first: { file: number; region: Region } | undefined;

  /** Gives the number of an earlier name's file if this name may be that file too, and else `newFile`. */
  add(name: FileMarks, region: Region, newFile: number): number {
    const keys = keysOf(name, region);
    const doubts = doubtsOf(name, region);
    let file: number | undefined;
    for (const key of keys) file ??= this.#fileByKey.get(key);
    for (const doubt of doubts.asks) {
      const other = this.#fileByDoubt.get(doubt);
      if (other && other.occupant !== region.name) file ??= other.file;
    }
    const first = this.#first;
    if (first && first.region !== region && (first.region.unknown || region.unknown)) {
      file ??= first.file;
      // The first name may be one known file, but not several.
      if (!region.unknown) first.region = region;
    }
    file ??= newFile;
    this.#first ??= { file, region };
    for (const key of keys) if (!this.#fileByKey.has(key)) this.#fileByKey.set(key, file);
    for (const doubt of doubts.tells) {
      if (!this.#fileByDoubt.has(doubt)) this.#fileByDoubt.set(doubt, { file, occupant: region.name });
    }
    return file;
  }
}

/**
 * Takes names whose contents are equal. For each, it gives the position of the name that stands for its file, which is
 * its own position if it is that name.
 */
export function fileNumbersOf(names: FileName[], disks: DiskMap): number[] {
  const regions = names.map(({ index, path }) => disks.regionOf(index, path));
  const numbers = names.map((_, at) => at);
  const isOnlyName = ({ alone, unknown }: Region, at: number): boolean =>
    alone && !unknown && names[at]!.linkGroup === undefined;
  if (regions.every(isOnlyName)) return numbers;
  const sorter = new FileSorter();
  for (const at of numbers.toSorted((a, b) => vagueness(regions[a]!) - vagueness(regions[b]!))) {
    numbers[at] = sorter.add(names[at]!, regions[at]!, at);
  }
  return numbers;
}

/** One name for each file. */
export function distinctFiles<Name extends FileName>(names: Name[], disks: DiskMap): Name[] {
  const numbers = fileNumbersOf(names, disks);
  return names.filter((_, at) => numbers[at] === at);
}

/** A name on a plain disk says more than one in a pool, so it is the one that should stand for its file. */
export function vagueness({ unknown, stores }: Region): number {
  return unknown ? Number.MAX_SAFE_INTEGER : stores.length;
}

/** Names that share a key are one file. */
export function keysOf({ path, inode, volume, linkGroup }: FileMarks, region: Region): string[] {
  const keys = linkGroup === undefined ? [] : [`link ${linkGroup} ${region.name}`];
  if (region.alone) return keys;
  const inside = region.at === '' ? path : path?.slice(region.at.length + 1);
  for (const { fileSystem, place } of region.stores) {
    const folder = place === undefined || place.path === '/' ? '' : place.path.slice(1);
    if (inside !== undefined) keys.push(`path ${fileSystem} ${inside === '' ? folder : childOf(folder, inside)}`);
    // The subvolumes of one file system repeat each other's inode numbers.
    const isInSubvolume = volume !== undefined && region.at === '';
    if (inode !== undefined && !isInSubvolume) keys.push(`inode ${fileSystem} ${inode}`);
  }
  return keys;
}

/** A name may be one file with a name of another catalog if it asks for something that the other tells. */
function doubtsOf({ inode, volume, linkGroup }: FileMarks, region: Region): { asks: string[]; tells: string[] } {
  const asks: string[] = [];
  const tells: string[] = [];
  if (region.alone) return { asks, tells };
  for (const { fileSystem, place } of region.stores) {
    if (place?.encrypted) {
      const folder = `encrypted ${fileSystem} ${place.path}`;
      asks.push(folder);
      tells.push(folder);
    }
    if (linkGroup === undefined) continue;
    // Two hard-linked files can be told apart only by their inodes, which an export lacks and a pool makes up.
    const hasInode = inode !== undefined && volume === undefined && region.stores.length === 1;
    const anyLinked = `linked ${fileSystem}`;
    const withoutInode = `linked without inode ${fileSystem}`;
    asks.push(hasInode ? withoutInode : anyLinked);
    tells.push(anyLinked);
    if (!hasInode) tells.push(withoutInode);
  }
  return { asks, tells };
}
