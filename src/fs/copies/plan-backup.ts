// The job that decides what `backup` copies to each connected disk. It looks at those disks, and changes nothing on them.
import fs from 'node:fs';
import { join } from 'node:path';
import { isTemporaryName } from '../../base/atomic-write.ts';
import { fsPath, listNames } from '../../base/bytes.ts';
import { nameOf, parentOf } from '../../base/entry-path.ts';
import type { OnProgress } from '../../base/progress.ts';
import { allot, type Bin, headroomOf, type Share } from '../../indexers/copies/allot.ts';
import { backupPath, binsOf } from '../../indexers/copies/bins.ts';
import type { Census } from '../../indexers/copies/census.ts';
import { censusOfPolicy } from '../../indexers/copies/judge.ts';
import { addFile, type Amount, noFiles, type PolicyOrder } from '../../indexers/copies/policy.ts';
import type { Standing } from '../../indexers/copies/standing.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { nameOn, needsPortableNames } from './names.ts';

/** A slice is recorded in the disk's catalog as soon as it is done, so this much at most is read again after a kill. */
const SLICE: Amount = { files: 100_000, size: 32 * 2 ** 30 };

export interface BackupPlanOrder {
  policy: PolicyOrder;
  /** An empty folder for the slices. Without it, only the amounts are worked out. */
  folder?: string;
}

/** A part of one disk's share, as a temporary file holds it. */
export interface Slice {
  files: { index: string; entry: Entry }[];
  /** The modes of the folders, by their paths on the receiving disk. */
  modes: [string, number][];
}

export interface BackupPlan {
  shares: (Amount & { name: string; slices: string[] })[];
  /** What each connected disk of `fill` has free now. */
  spaces: { name: string; free: number; total: number }[];
}

export async function planBackup({ policy, folder }: BackupPlanOrder, onProgress: OnProgress): Promise<BackupPlan> {
  const { census, standings } = await censusOfPolicy(policy, onProgress);
  const bins = await binsOf(census, standings, policy.disks, () => undefined);
  const spaces: BackupPlan['spaces'] = [];
  for (const bin of bins) {
    const { root, index } = bin.disk;
    if (root === undefined) continue;
    const { bsize, bavail, blocks } = fs.statfsSync(fsPath(root));
    const [free, total] = [bavail * bsize, blocks * bsize];
    spaces.push({ name: index.name, free, total });
    bin.room = total === 0 ? Infinity : Math.max(0, free - headroomOf(total));
    bin.blockSize = bsize;
    if (!hasRoomForAll(bin, census, standings)) await allowForEarlierRun(bin, root, census);
  }
  const shares: BackupPlan['shares'] = [];
  for (const share of allot(census, standings, bins).filter(({ now }) => now)) {
    const slices = folder === undefined ? [] : await writeSlices(share, census, join(folder, String(shares.length)));
    shares.push({ name: share.bin.disk.index.name, files: share.files, size: share.size, slices });
  }
  return { shares, spaces };
}

function hasRoomForAll({ room, blockSize }: Bin, { sizes }: Census, standings: Standing[]): boolean {
  return standings.reduce((sum, { wantsCopy }, file) => sum + (wantsCopy ? sizes.get(file) + blockSize : 0), 0) <= room;
}

/** What a killed run has left takes up room, and must not keep the next run from finishing. */
async function allowForEarlierRun(bin: Bin, root: string, census: Census): Promise<void> {
  const portable = needsPortableNames(bin.disk.index.scans[0]?.binding?.type ?? '');
  const spell = (name: string): string => nameOn(name, { portable });
  const held = new Uint8Array(census.files);
  const seen = new Set<string>();
  for await (const { place, batch } of census.entries()) {
    for (const { entry, file } of batch) {
      if (file === undefined) continue;
      const path = backupPath(place.index.name, entry.path);
      const folder = join(root, ...parentOf(path).split('/').map(spell));
      if (!seen.has(folder)) bin.room += sizeOfTemporaries(folder);
      seen.add(folder);
      if (sizeAt(join(folder, spell(nameOf(path)))) === entry.size) held[file] = 1;
    }
  }
  bin.holds = (file) => held[file] === 1;
}

function sizeOfTemporaries(folder: string): number {
  try {
    const temporaries = listNames(folder).filter(isTemporaryName);
    return temporaries.reduce((sum, name) => sum + (sizeAt(join(folder, name)) ?? 0), 0);
  } catch {
    return 0;
  }
}

function sizeAt(path: string): number | undefined {
  try {
    return fs.lstatSync(fsPath(path), { throwIfNoEntry: false })?.size;
  } catch {
    return undefined;
  }
}

async function writeSlices({ chosen }: Share, census: Census, prefix: string): Promise<string[]> {
  const written: string[] = [];
  const modes = new Map<string, number | undefined>();
  let files: Slice['files'] = [];
  let amount = noFiles();

  function endSlice(): void {
    const needed = new Map<string, number>();
    for (const { index, entry } of files) {
      let folder = parentOf(backupPath(index, entry.path));
      for (; folder !== '' && !needed.has(folder); folder = parentOf(folder))
        needed.set(folder, modes.get(folder) ?? 0o777);
    }
    const file = `${prefix}-${written.length}.json`;
    fs.writeFileSync(file, JSON.stringify({ files, modes: [...needed] } satisfies Slice), { mode: 0o600 });
    written.push(file);
    files = [];
    amount = noFiles();
  }

  for (const { index, above } of census.places) {
    for (const { path, mode } of above) modes.set(backupPath(index.name, path), mode);
  }
  for await (const { place, batch } of census.entries()) {
    const index = place.index.name;
    for (const { entry, file } of batch) {
      if (entry.type === 'dir') modes.set(backupPath(index, entry.path), entry.mode);
      if (file === undefined || !chosen[file]) continue;
      files.push({ index, entry });
      addFile(amount, entry.size ?? 0);
      if (amount.files >= SLICE.files || amount.size >= SLICE.size) endSlice();
    }
  }
  if (files.length > 0) endSlice();
  return written;
}
