// The job behind `repair` of a catalog. A damaged file is moved aside only once a sound copy lies next to it, synced
// and read back. If the job is killed between the two renames, the next run finds the name free and fills it.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { childOf, parentOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { isClockShift, hasSameStamp } from '../../indexers/catalog/compare-entries.ts';
import { Census } from '../../indexers/copies/census.ts';
import type { KnownDisk } from '../../indexers/copies/policy.ts';
import { algorithmOf, hashFile } from '../../indexers/hash/hash-file.ts';
import { entryAt } from '../../indexers/walk/stat-entry.ts';
import { DAMAGED_ENDING } from '../../store/catalog/marks.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { CatalogDisk } from './catalog-disk.ts';
import { renameIfFree } from './disk-calls.ts';
import { Fetcher, wantedFile } from './fetcher.ts';
import type { DiskOutcome } from './fill-disk.ts';
import { withTail } from './names.ts';
import { type CountedFile, Remainder, type Retrieval } from './retrieval.ts';
import type { TargetFolder } from './target.ts';
import { ifSupported, type TemporaryCopy } from './temporary-copy.ts';
import { addRemark, emptyTransfer } from './transfer.ts';

const GONE = 'it is no longer there; run `alcove update`';

export interface RepairOrder {
  /** What to repair, and where its disk is. Without `root`, nothing is changed and the result is a prediction. */
  place: IndexPath;
  root?: string;
  disks: KnownDisk[];
  /** The snapshot file to write. */
  output: string;
}

export async function repairFiles(
  { place, root, disks, output }: RepairOrder,
  onProgress: OnProgress,
): Promise<DiskOutcome & { transfer: Retrieval }> {
  const { index } = place;
  const only = ({ rotted }: Entry): boolean => rotted !== undefined;
  const catalogs = disks.map((disk) => disk.index);
  const census = await Census.take({ places: [place], catalogs, only, takesDoubtful: true }, onProgress);
  const remainder = new Remainder(census, disks);
  const files: CountedFile[] = [];
  for await (const { batch } of census.entries()) {
    for (const { entry, file } of batch) {
      if (file !== undefined) files.push({ ...wantedFile(index.name, entry, entry.path), number: file });
    }
  }
  if (root === undefined) {
    const transfer = emptyTransfer();
    for (const file of files) remainder.predict(file, transfer);
    return { transfer: remainder.conclude(transfer), rot: [] };
  }

  const disk = new CatalogDisk(index, root, { entersMounts: true, keepsNames: true });
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  const report = (): void => onProgress({ activity: 'copying', done, total, unit: 'bytes' });
  const fetcher: Fetcher<CountedFile> = new Fetcher<CountedFile>(disk.target, {
    disks,
    whenTaken: 'fail',
    makeWay({ entry }, folder, name, copy) {
      const aside = setAside(entry, folder, name, copy, report);
      addRemark(fetcher.transfer.renamed, { index: index.name, path: entry.path, as: childOf(folder.path, aside) });
    },
    onBytes(bytes) {
      done = bytes;
      report();
    },
    onPlaced: (_file, placed) => disk.note(placed),
  });
  const repairable = files.filter((file) => {
    const cause = reasonToLeave(file.entry, root);
    if (cause !== undefined) fetcher.fail(file, cause);
    return cause === undefined;
  });
  for (const file of await fetcher.fetch(repairable)) {
    remainder.add(file, fetcher.transfer, (name) => fetcher.canRead(name));
  }
  const scan = await disk.draft(output, { hadRot: true }, report);
  return { transfer: remainder.conclude(fetcher.transfer), rot: fetcher.rot, scan };
}

function reasonToLeave({ path, unconfirmed }: Entry, root: string): string | undefined {
  if (unconfirmed) return 'its recorded hash is only a guess, so it may be another file and not a damaged one';
  return fs.existsSync(fsPath(join(root, parentOf(path)))) ? undefined : GONE;
}

/** `NAME.HASH8.alcove-damaged`, and then the same with a number. */
function asideName(name: string, { rottedHash, hash = '' }: Entry, attempt: number): string {
  return withTail(name, `.${(rottedHash ?? hash).slice(0, 8)}${attempt > 1 ? `-${attempt}` : ''}${DAMAGED_ENDING}`);
}

/** Returns the name under which the damaged file is kept. It throws if the file is no longer the one that rotted. */
function setAside(entry: Entry, folder: TargetFolder, name: string, copy: TemporaryCopy, onRead: () => void): string {
  const place = folder.at(name);
  const stats = fs.lstatSync(fsPath(place), { throwIfNoEntry: false });
  if (!stats) {
    const earlier = folder.find(asideName(name, entry, 1));
    if (earlier === undefined) throw new AlcoveError('refused', GONE);
    return earlier;
  }
  if (!stats.isFile() || !isStillDamaged(entry, place, onRead)) {
    throw new AlcoveError('refused', 'it has been edited since it was found rotted; run `alcove update`');
  }
  ifSupported(() => fs.fchownSync(copy.fd, stats.uid, stats.gid));
  ifSupported(() => fs.fchmodSync(copy.fd, stats.mode & 0o7777));
  for (let attempt = 1; ; attempt++) {
    const aside = asideName(name, entry, attempt);
    if (renameIfFree(name, aside, folder.fd)) return aside;
    // Without the addon a rename is a link and an unlink, and a killed run may have done only the first.
    if (areHardLinks(place, folder.at(aside))) {
      fs.unlinkSync(fsPath(place));
      return aside;
    }
  }
}

function areHardLinks(one: string, other: string): boolean {
  const first = fs.lstatSync(fsPath(one), { bigint: true });
  const second = fs.lstatSync(fsPath(other), { bigint: true });
  return first.nlink > 1n && first.dev === second.dev && first.ino === second.ino;
}

/** A file that has only been touched has a new time, and the same damaged contents. */
function isStillDamaged(entry: Entry, place: string, onRead: () => void): boolean {
  const now = entryAt(place, entry.path);
  if (hasSameStamp(entry, now) || isClockShift(entry, now)) return true;
  const { rottedHash } = entry;
  return rottedHash !== undefined && hashFile(place, algorithmOf(rottedHash), onRead) === rottedHash;
}
