import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
import { refuseToLockOut } from '../../../base/ownership.ts';
import { resolvePath } from '../../../base/paths.ts';
import type { OperationContext } from '../../operation.ts';
import { type Mirror, openMirror } from './mirror.ts';

/** `create` is `write` for a file that need not exist yet. */
export type Access = 'read' | 'write' | 'create';

/** Opens the catalog file at a path as the user typed it, and refuses if it may not be used in that way. */
export async function openCatalogFile(typedPath: string, access: Access, context: OperationContext): Promise<Mirror> {
  const file = resolvePath(typedPath, context.cwd, context.paths.home);
  if (access !== 'create' && !fs.existsSync(fsPath(file))) {
    throw new AlcoveError('not-found', `no such catalog: ${typedPath}`);
  }
  const mirror = await openMirror(file, context);
  if (access === 'read') return mirror;
  refuseToLockOut(context.paths.data);
  if (mirror.tool !== 'catcli') {
    throw new AlcoveError('refused', `${file} is gocatcli's, and would lose its tags and modes`, {
      remedy: '`alcove import catcli` takes it whole.',
    });
  }
  // A write-protected file could be replaced by renaming, but whoever protected it meant it to stay.
  unlessMissing(() => fs.accessSync(fsPath(file), fs.constants.W_OK));
  return mirror;
}
