// Whether a playlist's copies fit on their disk, worked out before anything is changed.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isTemporaryName } from '../../../base/atomic-write.ts';
import { fsPath, listNames } from '../../../base/bytes.ts';
import { unlessMissing } from '../../../base/error.ts';
import { nearestExisting } from '../../../base/nearest-existing.ts';
import { isKey, statAt } from './ledger.ts';
import type { CopyFolder, CopyPlan } from './plan.ts';

/** A file's share of the ledger, the M3U and its folder's slots, beside its paths. */
const BYTES_AN_ENTRY = 300;
/** The work folder and the one above it, and the rounding up of the ledger, the M3U and its record. */
const SPARE_BLOCKS = 6;

export interface Room {
  /** For the whole playlist. */
  needs: number;
  /** What is free, and what the playlist's present copies would give back. */
  has: number;
  /** The new versions fit only if the outdated copies go first. */
  isTight: boolean;
}

export function roomFor(folder: CopyFolder, plan: CopyPlan): Room {
  const { bsize, bavail, blocks } = fs.statfsSync(fsPath(nearestExisting(folder.base)));
  const taken = (files: { size: number }[]): number =>
    files.reduce((sum, { size }) => sum + Math.ceil(size / bsize) * bsize, 0);
  const records = plan.planned.reduce(
    (sum, { path, source }) => sum + BYTES_AN_ENTRY + 4 * path.length + source.length,
    0,
  );
  const needs = taken(plan.planned) + records + (newFolders(folder, plan) + SPARE_BLOCKS) * bsize;
  // A file system that tells no size is taken to have room.
  if (blocks === 0) return { needs, has: Infinity, isTight: false };
  const own = [...plan.kept, ...plan.outdated, ...plan.unwanted];
  const has = bavail * bsize + taken(own) + taken(leftovers(folder, plan));
  return { needs, has, isTight: plan.missing.length > 0 && needs > has - taken(plan.outdated) };
}

function newFolders({ base }: CopyFolder, { planned }: CopyPlan): number {
  const folders = new Set<string>();
  for (const { path } of planned) {
    for (let above = dirname(path); above !== '.' && !folders.has(above); above = dirname(above)) folders.add(above);
  }
  return [...folders].filter((path) => !statAt(join(base, path))).length;
}

/** What a run that was cut short has left in the work folder, and no ledger lists. It is used or removed. */
function leftovers({ base, work }: CopyFolder, { ledger }: CopyPlan): fs.Stats[] {
  const listed = new Set(ledger.map(({ key }) => key));
  const names = unlessMissing(() => listNames(join(base, work))) ?? [];
  const unlisted = names.filter((name) => isTemporaryName(name) || (isKey(name) && !listed.has(name)));
  return unlisted.flatMap((name) => statAt(join(base, work, name)) ?? []);
}
