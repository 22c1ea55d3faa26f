import { isWithin } from '../../base/bytes.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { Backing, Binding } from '../../store/catalog/records.ts';
import { isSameDisk } from '../disks/identity.ts';

/** A catalog, or a folder that is compared with catalogs. An imported catalog has no binding. */
export interface DiskOccupant {
  name: string;
  binding?: Binding;
}

export function catalogOccupant({ index }: IndexPath): DiskOccupant {
  return { name: index.name, binding: index.scans[0]?.binding };
}

/** A place where an occupant's files may really be stored. Equal numbers mean one file system, or one disk. */
export interface Store {
  fileSystem: number;
  disk: number;
  /** Undefined for an imported catalog. */
  place?: Backing;
}

/** A part of an occupant whose files are all stored alike: its top, or a file system that is mounted inside it. */
export interface Region {
  /** Its position in `DiskMap.regions`. */
  number: number;
  name: string;
  /** The folder of the occupant at which it starts. */
  at: string;
  /** A pool has several, and it is not known which of them holds a given file. */
  stores: Store[];
  disks: number[];
  /** It may show the files of any other disk. */
  unknown: boolean;
  /** No other region is on its file system, so a path in it is the only way to its file, hard links aside. */
  alone: boolean;
}

interface Placed {
  store: Store;
  /** It was found below a stacked file system, or mounted inside the source. */
  indirect: boolean;
}

/**
 * Tells which occupants would be lost together. Those on one disk count as one. Separate folders of the system's own
 * disk are the exception: a user who catalogs them means them as separate copies, and gets a warning.
 */
export class DiskMap {
  readonly regions: Region[] = [];
  /** Sets of occupants that count as one disk, in whole or in part. */
  readonly joined: string[][];
  /** Occupants of the system's disk that count as several. */
  readonly apart: string[];
  /** For each occupant, the deepest region first. */
  readonly #regionsByName = new Map<string, Region[]>();

  constructor(occupants: DiskOccupant[]) {
    const placed: Placed[] = [];
    const repeated = new Set<string>();
    for (const occupant of occupants) {
      if (this.#regionsByName.has(occupant.name)) repeated.add(occupant.name);
      else placed.push(...this.#add(occupant));
    }
    numberGroups(placed, 'fileSystem', isSameFileSystem);
    numberGroups(placed, 'disk', countAsOneDisk);
    const storesOn = (fileSystem: number): Placed[] => placed.filter(({ store }) => store.fileSystem === fileSystem);
    for (const region of this.regions) {
      region.disks = [...new Set(region.stores.map(({ disk }) => disk))];
      region.alone = !repeated.has(region.name) && region.stores.every((each) => storesOn(each.fileSystem).length < 2);
    }
    this.joined = this.#namesSharing('disk').map(({ names }) => names);
    const countsAsSeveral = ({ number }: { number: number }): boolean =>
      new Set(storesOn(number).map(({ store }) => store.disk)).size > 1;
    this.apart = this.#namesSharing('fileSystem').find(countsAsSeveral)?.names ?? [];
  }

  regionsOf(name: string): Region[] {
    return this.#regionsByName.get(name) ?? [];
  }

  /** The region in which a path of an occupant lies. */
  regionOf(name: string, path: string): Region {
    const region = this.regionsOf(name).find(({ at }) => at === '' || isWithin(path, at));
    if (!region) throw new Error(`${name} is not on the map of disks`);
    return region;
  }

  #add({ name, binding }: DiskOccupant): Placed[] {
    const recorded = binding?.backing ?? [];
    const hasTop = recorded.some(({ at }) => at === '');
    const places = hasTop ? recorded : [binding && { ...binding, at: '' }, ...recorded];
    const placed: Placed[] = [];
    const regions: Region[] = [];
    for (const place of places) {
      const at = place?.at ?? '';
      let region = regions.find((each) => each.at === at);
      if (!region) {
        region = { number: this.regions.length, name, at, stores: [], disks: [], unknown: false, alone: true };
        regions.push(region);
        this.regions.push(region);
      }
      const store = { fileSystem: 0, disk: 0, place };
      region.stores.push(store);
      region.unknown ||= place?.unknown === true;
      placed.push({ store, indirect: at !== '' || place?.type !== binding?.type });
    }
    regions.sort((a, b) => b.at.length - a.at.length);
    this.#regionsByName.set(name, regions);
    return placed;
  }

  /** The disks, or the file systems, that more than one occupant is on. */
  #namesSharing(key: 'fileSystem' | 'disk'): { number: number; names: string[] }[] {
    const names = new Map<number, Set<string>>();
    for (const { name, stores } of this.regions) {
      for (const store of stores) names.set(store[key], (names.get(store[key]) ?? new Set<string>()).add(name));
    }
    return [...names].map(([number, set]) => ({ number, names: [...set] })).filter((each) => each.names.length > 1);
  }
}

/** The most of these regions that surely lie on different disks. Those that might share a disk count once. */
export function onDifferentDisks(regions: Region[]): Region[] {
  const known = regions.filter(({ unknown }) => !unknown);
  if (known.length === 0) return regions.slice(0, 1);
  const taken = new Set<number>();
  const chosen: Region[] = [];
  // A pool comes after the disks that it is made of, which say more.
  for (const region of known.sort((a, b) => a.disks.length - b.disks.length)) {
    if (region.disks.some((disk) => taken.has(disk))) continue;
    for (const disk of region.disks) taken.add(disk);
    chosen.push(region);
  }
  return chosen;
}

export function mayShareDisk(a: Region, b: Region): boolean {
  return a.unknown || b.unknown || a.disks.some((disk) => b.disks.includes(disk));
}

/** Each store in turn joins, into one group, all the groups in which something belongs with it. */
function numberGroups(
  placed: Placed[],
  key: 'fileSystem' | 'disk',
  belongTogether: (a: Placed, b: Placed) => boolean,
): void {
  for (const [number, next] of placed.entries()) {
    const earlier = placed.slice(0, number);
    const groupsToJoin = new Set(earlier.filter((other) => belongTogether(other, next)).map(({ store }) => store[key]));
    for (const { store } of earlier) if (groupsToJoin.has(store[key])) store[key] = number;
    next.store[key] = number;
  }
}

/**
 * Two disks with neither an id nor a label may be alike in type and size and still be two. But if one was seen through
 * another file system, it is more likely the same disk again.
 */
function isSameFileSystem(first: Placed, second: Placed): boolean {
  const a = first.store.place;
  const b = second.store.place;
  if (!a || !b) return false;
  const isIdentifiable = Boolean(a.uuid ?? a.fsid ?? a.label ?? !a.ownMount);
  return (isIdentifiable || first.indirect || second.indirect) && isSameDisk(a, b) && isSameDisk(b, a);
}

function countAsOneDisk(first: Placed, second: Placed): boolean {
  const a = first.store.place;
  const b = second.store.place;
  if (!a || !b || !isSameFileSystem(first, second)) return false;
  return a.ownMount || b.ownMount || isWithin(a.path, b.path) || isWithin(b.path, a.path);
}
