// Where a file's contents lie. Millions of files share a few answers, so each answer is one object, made once.
import type { Entry } from '../../store/snapshot/entry.ts';
import { packName, type StoredName, unpackName } from '../compare/count-copies.ts';
import type { DiskMap, Region } from '../compare/disk-map.ts';

/** Thousands of equal files would otherwise each list all the others. Leaving copies out can only lower a count. */
const MAX_NAMES_PER_REGION = 8;

/** A set of sound copies. */
export interface Holders {
  number: number;
  names: StoredName[];
  /** The sets that one more name makes of it. */
  grown: Map<StoredName, Holders>;
}

export class HolderSets {
  readonly none: Holders = { number: 0, names: [], grown: new Map() };
  readonly all: Holders[] = [this.none];
  readonly #disks: DiskMap;
  readonly #plainNames: StoredName[];
  readonly #linkedNames = new Map<string, StoredName>();
  readonly #linkedInodes = new Set<Entry['inode']>();

  constructor(disks: DiskMap) {
    this.#disks = disks;
    this.#plainNames = disks.regions.map((region) => ({ region, marks: {} }));
  }

  /** Must be told of every hard link on the system's disk first, since the file's other name may not know of it. */
  noteHardLink({ inode }: Entry): void {
    if (inode !== undefined) this.#linkedInodes.add(inode);
  }

  /** Equal names are one object. Only a hard link needs more than its region to be told from a copy. */
  nameOf(region: Region, entry?: Entry): StoredName {
    const mayBeLinked = entry && (entry.linkGroup !== undefined || this.#linkedInodes.has(entry.inode));
    const packed = mayBeLinked ? packName(region, entry) : '';
    if (!packed.includes(':')) return this.#plainNames[region.number]!;
    const name = this.#linkedNames.get(packed) ?? unpackName(packed, this.#disks);
    this.#linkedNames.set(packed, name);
    return name;
  }

  with(holders: Holders, name: StoredName): Holders {
    let grown = holders.grown.get(name);
    if (grown) return grown;
    const inRegion = holders.names.filter(({ region }) => region === name.region);
    if (inRegion.includes(name) || inRegion.length >= MAX_NAMES_PER_REGION) {
      grown = holders;
    } else {
      grown = { number: this.all.length, names: [...holders.names, name], grown: new Map() };
      this.all.push(grown);
    }
    holders.grown.set(name, grown);
    return grown;
  }
}
