// A script from `find --script` may run long after it was written, when another disk is at the old mount point.
// So it carries a description of each disk, and asks `alcove finddisk` where that disk is before it touches a file.
import fs from 'node:fs';
import { fsPath, realPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import { describeDisk, isSameDisk } from '../../indexers/disks/identity.ts';
import { bindingAt, isSameBinding, locateBinding } from '../../indexers/disks/locate.ts';
import type { Binding } from '../../store/catalog/records.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';

/** All that is needed to find a catalog's folder without the store, so that a script also works on another machine. */
export interface DiskDescription {
  binding: Binding;
  /** Where the folder was last seen. */
  root?: string;
}

/** Undefined for an imported catalog, whose disk is not known. */
export function diskDescriptionOf({ scans: [scan], checked }: StoredIndex): DiskDescription | undefined {
  return scan?.binding && { binding: scan.binding, root: checked?.root ?? scan.root };
}

/** Gives the folder that a description stands for: the folder that is named if it is the right one, else wherever it is. */
export const findDisk = defineOperation({
  name: 'finddisk',
  access: 'read',
  input: inputSchema([1, 2], {}),
  run({ args }, { cwd, paths }): string {
    const [text, named] = args as [string, string?];
    const { binding, root } = parseDescription(text);
    const mounts = readMountTable();
    const usual = named ? resolvePath(named, cwd, paths.home) : root;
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
  },
});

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
  if (isRecord(value) && isRecord(value.binding)) {
    const { type, path, uuid = '', fsid = '', label = '' } = value.binding;
    const texts = [type, path, uuid, fsid, label, value.root ?? ''];
    if (texts.every((each) => typeof each === 'string')) return value as unknown as DiskDescription;
  }
  throw new AlcoveError('usage', 'DISK is not a description that `alcove find --script` wrote');
}
