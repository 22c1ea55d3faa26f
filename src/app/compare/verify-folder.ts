import fs from 'node:fs';
import { fsPath, realPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { missingLayer } from '../../indexers/disks/backing.ts';
import { changesOf, describeDisk, identityOf } from '../../indexers/disks/identity.ts';
import { findLookalike, locateCatalog } from '../../indexers/disks/locate.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';

export interface FolderToCheck {
  root: string;
  /** It is the catalog's own folder, and not a copy, so what is found there may be recorded. */
  isOwn: boolean;
}

/** `source` if it is given, else wherever the catalog's disk is mounted now. */
export function folderToCheck(
  index: StoredIndex,
  source: string | undefined,
  { paths, cwd }: OperationContext,
): FolderToCheck {
  const root = source === undefined ? ownFolder(index) : resolvePath(source, cwd, paths.home);
  if (!fs.statSync(fsPath(root)).isDirectory()) throw new AlcoveError('usage', `${root} is not a folder`);
  if (source === undefined) return { root, isOwn: true };
  // A clone has the disk's UUID, so only the very folder that was scanned last counts as its own.
  const real = realPath(root);
  return { root, isOwn: real === (index.checked?.root ?? index.scans[0]?.root) && real === locateCatalog(index) };
}

function ownFolder(index: StoredIndex): string {
  const { name, location } = index;
  const binding = index.scans[0]?.binding;
  const absent = (cause: string, remedy = 'Mount it, or name its folder with --source PATH.'): AlcoveError =>
    new AlcoveError('not-found', `the disk of ${name} ${cause}`, { remedy });
  if (!binding) throw absent('is not known, since the catalog was imported');

  const mounts = readMountTable();
  const root = locateCatalog(index, mounts);
  if (root !== undefined) {
    const layer = missingLayer(binding, root, mounts);
    if (layer) throw absent(`is not connected: ${describeDisk(layer)} is missing from under ${root}`);
    return root;
  }
  const lookalike = findLookalike(binding, mounts);
  if (!lookalike) throw absent(location ? `is not connected (location: ${location})` : 'is not connected');
  const changes = changesOf(binding, identityOf(lookalike)).join(', and ');
  throw absent(
    `is not connected: the one at ${lookalike.path} has its UUID, but ${changes}`,
    `If it is the same disk, run \`alcove update ${shellWord(name)} --force\`. To check a clone, use --source PATH.`,
  );
}
