// On how many disks a file lies. When in doubt, a copy is not counted.
import { type DiskMap, mayShareDisk, onDifferentDisks, type Region } from './disk-map.ts';
import { type FileMarks, FileSorter } from './same-file.ts';

/** A name of a file, and where it is stored. */
export interface StoredName {
  region: Region;
  marks: FileMarks;
}

/**
 * A name as short text, to pass through a sort. Its inode is kept only on the system's disk: elsewhere a hard link lies
 * on the same disk, and so is not counted anyway.
 */
export function packName(region: Region, { inode, volume, linkGroup }: FileMarks): string {
  return countsApart(region) ? [region.number, inode, volume, linkGroup].join(':') : String(region.number);
}

/** Whether a region is one of several folders of the system's disk, which count as disks of their own. */
export function countsApart({ alone, stores }: Region): boolean {
  return !alone && stores.some(({ place }) => place && !place.ownMount);
}

export function unpackName(text: string, disks: DiskMap): StoredName {
  const [number, inode, volume, linkGroup] = text.split(':');
  const numberIn = (field: string | undefined): number | undefined => (field ? Number(field) : undefined);
  const marks = { inode: inode || undefined, volume: numberIn(volume), linkGroup: numberIn(linkGroup) };
  return { region: disks.regions[Number(number)]!, marks };
}

/** Whether all files of both regions are on one disk, beyond doubt. */
export function isSurelyOneDisk(a: Region, b: Region): boolean {
  return a.disks.length === 1 && b.disks.length === 1 && a.disks[0] === b.disks[0];
}

/** Gives the number of disks, and the copies that lie on those of them that are not the file's own. */
export function countCopies<Copy extends StoredName>(
  own: StoredName,
  ownCounts: boolean,
  copies: Copy[],
): { disks: number; elsewhere: Copy[] } {
  if (copies.length === 0) return { disks: Number(ownCounts), elsewhere: [] };
  const others = withoutHardLinks(
    own,
    copies.filter(({ region }) => !region.unknown && !isSurelyOneDisk(region, own.region)),
  );
  const apart = others.filter(({ region }) => !mayShareDisk(region, own.region));
  const regionsOf = (names: StoredName[]): Region[] => names.map(({ region }) => region);
  if (!ownCounts) return { disks: onDifferentDisks(regionsOf(apart)).length, elsewhere: apart };
  // A file in a pool may be one of the copies on the pool's disks, but not two of them.
  const chosen = onDifferentDisks(regionsOf([own, ...others]));
  const counts = (copy: Copy): boolean => apart.includes(copy) || (chosen.length > 1 && chosen.includes(copy.region));
  return { disks: chosen.length, elsewhere: others.filter(counts) };
}

function withoutHardLinks<Copy extends StoredName>(own: StoredName, copies: Copy[]): Copy[] {
  const hasMarks = ({ marks }: StoredName): boolean => marks.inode !== undefined || marks.linkGroup !== undefined;
  if (!copies.some(hasMarks)) return copies;
  const sorter = new FileSorter();
  if (hasMarks(own) && !own.region.unknown) sorter.add(own.marks, own.region, -1);
  return copies.filter((copy, at) => !hasMarks(copy) || sorter.add(copy.marks, copy.region, at) === at);
}
