// A script from `find --script` may run long after it was written, when another disk is at the old mount point.
// So it carries a description of each disk, and asks `alcove finddisk` where that disk is before it touches a file.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, isWithin, realPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import { describeDisk, identityOf, isSameDisk } from '../../indexers/disks/identity.ts';
import { bindingAt, isSameBinding, locateBinding } from '../../indexers/disks/locate.ts';
import type { ScanMarks } from '../../store/catalog/marks.ts';
import type { Binding, DiskIdentity } from '../../store/catalog/records.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';

/** The description is one argument of a command, which the system limits. */
const MAX_PATHS_LENGTH = 16_000;

/** All that is needed to find a catalog's folder without the store, so that a script also works on another machine. */
export interface DiskDescription {
  binding: Binding;
  /** Where the folder was last seen. */
  root?: string;
  /** The file systems that were mounted inside it. An older scan knows only their places. */
  mounts: { path: string; disk?: DiskIdentity }[];
  /** What the script acts on, or folders that hold all of it. */
  paths: string[];
}

/** Undefined for an imported catalog, whose disk is not known. */
export function diskDescriptionOf(
  { scans: [scan], checked }: StoredIndex,
  paths: string[],
): DiskDescription | undefined {
  if (!scan?.binding) return undefined;
  const { mountedDisks = [] }: ScanMarks = scan;
  const mounts = (scan.mounts ?? []).map((path) => ({ path, disk: mountedDisks.find((disk) => disk.path === path) }));
  return { binding: scan.binding, root: checked?.root ?? scan.root, mounts, paths: shortened(paths) };
}

/** Cuts the paths off at ever fewer levels, until they are short enough in all. */
function shortened(paths: string[]): string[] {
  let short = paths;
  for (let depth = 8; short.reduce((sum, path) => sum + path.length + 1, 0) > MAX_PATHS_LENGTH; depth--) {
    short = [...new Set(short.map((path) => path.split('/', depth).join('/')))];
  }
  return short;
}

/** Gives the folder that a description stands for: the folder that is named if it is the right one, else wherever it is. */
export const findDisk = defineOperation({
  name: 'finddisk',
  access: 'read',
  input: inputSchema([1, 2], {}),
  run({ args }, { cwd, paths }): string {
    const [text, named] = args as [string, string?];
    const description = parseDescription(text);
    const mounts = readMountTable();
    const folder = folderOf(description, named ? resolvePath(named, cwd, paths.home) : undefined, mounts);
    checkInnerMounts(description, folder, mounts);
    return folder;
  },
});

function folderOf({ binding, root }: DiskDescription, named: string | undefined, mounts: Mount[]): string {
  const usual = named ?? root;
  const real = usual === undefined ? undefined : unlessMissing(() => realPath(usual));
  if (named && real !== undefined && mayStandFor(binding, bindingAt(real, mounts))) return real;
  const found = locateBinding(binding, mounts, root);
  // Links are followed before the last check, since one may lead to another disk.
  const folder = found === undefined ? undefined : unlessMissing(() => realPath(found));
  const isThere = folder !== undefined && fs.statSync(fsPath(folder)).isDirectory();
  if (isThere && isSameBinding(binding, bindingAt(folder, mounts))) {
    if (!named) return folder;
    throw new AlcoveError('refused', `${named} is not the folder that was scanned, which is at ${folder}`);
  }
  const other = real === undefined ? '' : `; ${usual} is something else now`;
  throw new AlcoveError('not-found', `the disk ${describeDisk(binding)} is not connected${other}`);
}

/** A disk inside the folder may have been swapped as well, or may have come or gone. */
function checkInnerMounts(description: DiskDescription, folder: string, mounts: Mount[]): void {
  const recorded = new Map(description.mounts.map((mount) => [join(folder, mount.path), mount]));
  const present = mounts.map(({ path }) => path).filter((path) => path !== folder && isWithin(path, folder));
  const targets = description.paths.map((path) => join(folder, path));
  for (const point of new Set([...recorded.keys(), ...present])) {
    if (!targets.some((target) => isWithin(target, point) || isWithin(point, target))) continue;
    const before = recorded.get(point);
    const now = mountHolding(mounts, point);
    if (before && now?.path === point && (!before.disk || isSameDisk(before.disk, identityOf(now)))) continue;
    throw new AlcoveError('refused', `${point} is not on the disk that it was on when it was scanned`);
  }
}

/** A folder of the system's own disk can't be swapped by accident, so the user may say that it has moved. */
function mayStandFor(binding: Binding, named: Binding): boolean {
  return binding.ownMount ? isSameBinding(binding, named) : isSameDisk(binding, named);
}

function parseDescription(text: string): DiskDescription {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  if (isRecord(value) && isRecord(value.binding) && Array.isArray(value.paths) && Array.isArray(value.mounts)) {
    const { type, path, uuid = '', fsid = '', label = '' } = value.binding;
    const points = value.mounts.map((mount: unknown) => (isRecord(mount) ? mount.path : undefined));
    const texts = [type, path, uuid, fsid, label, value.root ?? '', ...points, ...(value.paths as unknown[])];
    if (texts.every((each) => typeof each === 'string')) return value as unknown as DiskDescription;
  }
  throw new AlcoveError('usage', 'DISK is not a description that `alcove find --script` wrote');
}
