// Replacing the user's catalog file, which may be the only record of its disks.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { openReplacement, replaceFile, sweepTemporaries } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { writePieces } from '../../../base/write-pieces.ts';
import type { Storage } from '../../../formats/catcli/storage.ts';
import { catcliText } from '../../../formats/catcli/write.ts';
import type { OperationContext } from '../../operation.ts';
import { openMirror, realPathIfPresent, withLockedMirror } from './mirror.ts';

/** It is given the storages that the file holds at the time of saving, which another command may have changed. */
export type StorageChange = (storages: Storage[]) => Storage[];

export async function rewriteCatalogFile(
  file: string,
  change: StorageChange,
  context: OperationContext,
): Promise<void> {
  await withLockedMirror(file, context, async ({ storages, created, hasExtras }) => {
    const target = realPathIfPresent(file);
    const text = catcliText(change(storages), { now: Date.now() / 1000, created });
    if (hasExtras) {
      const backup = await backUp(target);
      context.emit({
        type: 'warning',
        text: `the catalog is saved in catcli 1.0's layout, which can't hold all of it; ${backup} is the file as it was`,
      });
    }
    fs.mkdirSync(fsPath(dirname(target)), { recursive: true });
    sweepTemporaries(dirname(target));
    await replaceFile(target, (temporary) => writePieces(temporary, target, text));
  });
  // The mirror is rebuilt now, so that a mount of the catalog shows the change at once.
  await openMirror(file, context);
}

/** Copies a file, with its mode and owner, to a free name beside it. Returns that name. */
async function backUp(file: string): Promise<string> {
  let backup = `${file}.orig`;
  for (let number = 2; fs.existsSync(fsPath(backup)); number++) backup = `${file}.orig-${number}`;
  await replaceFile(backup, (temporary) => {
    const fd = openReplacement(temporary, file, 0o600);
    return pipeline(fs.createReadStream(fsPath(file)), fs.createWriteStream('', { fd }));
  });
  return backup;
}
