// What each disk of a policy's `fill` can take, as far as its catalog tells.
import { childOf, parentOf } from '../../base/entry-path.ts';
import { counted } from '../../base/quantities.ts';
import { ignoreRules } from '../walk/ignore-rules.ts';
import { type Bin, headroomOf } from './allot.ts';
import type { Census } from './census.ts';
import type { PolicyDisk } from './policy.ts';
import type { Standing } from './standing.ts';

const USUAL_BLOCK_SIZE = 4096;

/** Where `backup` puts a file, from the top of the receiving catalog. */
export function backupPath(catalog: string, path: string): string {
  return path === '' ? catalog : childOf(catalog, path);
}

/** The size of the largest file that a type of file system can hold. */
export function largestFileOn(type: string | undefined): number {
  return type === 'vfat' || type === 'msdos' ? 2 ** 32 - 1 : Infinity;
}

/** `warn` is told of the files that a disk would have to take and can't. */
export async function binsOf(
  census: Census,
  standings: Standing[],
  disks: PolicyDisk[],
  warn: (text: string) => void,
): Promise<Bin[]> {
  const bins: Bin[] = [];
  if (!standings.some(({ wantsCopy }) => wantsCopy)) return bins;
  for (const disk of disks.filter(({ fill, distrust }) => fill && distrust?.action !== 'update')) {
    const { name, scans } = disk.index;
    const { free = 0, total = 0, binding } = scans[0] ?? {};
    const region = census.disks.regionOf(name, '');
    const refused = new Uint8Array(census.files);
    const refuse = (files: Iterable<number>, why: string): void => {
      let count = 0;
      for (const file of files) {
        refused[file] = 1;
        if (standings[file]!.gainFrom(region) > 0) count++;
      }
      if (count > 0) warn(`${name} can't take ${counted(count, 'file')}: ${why}`);
    };
    refuse(filesLargerThan(census, largestFileOn(binding?.type)), 'FAT holds no file of 4 GiB or more');
    refuse(filesHashedOtherwise(census, disk), 'the catalogs differ in `hash`, so the copies could not be matched');
    refuse(await filesIgnoredBy(census, disk), 'its `ignore` would leave the copies out of its catalog');
    const room = Math.max(0, free - headroomOf(total));
    bins.push({ disk, region, room, blockSize: USUAL_BLOCK_SIZE, accepts: (file) => refused[file] === 0 });
  }
  return bins;
}

function* filesLargerThan({ files, sizes }: Census, limit: number): Generator<number> {
  if (limit === Infinity) return;
  for (let file = 0; file < files; file++) if (sizes.get(file) > limit) yield file;
}

function* filesHashedOtherwise({ places }: Census, { fill }: PolicyDisk): Generator<number> {
  for (const { index, top } of places) {
    if (fill?.hash === undefined || fill.hash === index.scans[0]?.hash) continue;
    for (let file = top.start; file < top.end; file++) yield file;
  }
}

async function filesIgnoredBy(census: Census, { fill }: PolicyDisk): Promise<number[]> {
  const rules = ignoreRules(fill?.ignore ?? []);
  const files: number[] = [];
  if (!rules) return files;
  const isFolderIgnored = (path: string): boolean =>
    path !== '' && (rules(path, true) === true || isFolderIgnored(parentOf(path)));
  let latest = { folder: '', isIgnored: false };
  for await (const { place, batch } of census.entries()) {
    for (const { entry, file } of batch) {
      if (file === undefined) continue;
      const path = backupPath(place.index.name, entry.path);
      const folder = parentOf(path);
      if (folder !== latest.folder) latest = { folder, isIgnored: isFolderIgnored(folder) };
      if (latest.isIgnored || rules(path, false) === true) files.push(file);
    }
  }
  return files;
}
