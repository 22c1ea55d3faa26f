// Damage inside a snapshot is found only by a command that reads that part. It leaves a mark beside the file, so that
// the next `apply` knows to repair it.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { otherOwnerOf } from '../../base/ownership.ts';

export const markOf = (snapshot: string): string => `${snapshot}.unsound`;

/** The mark names one version of the file, so it does not apply to a good copy that is restored from a backup. */
function markText(snapshot: string): string {
  const { ino, ctimeNs } = fs.statSync(snapshot, { bigint: true });
  return `${ino} ${ctimeNs}\n`;
}

export function markDamaged(snapshot: string): void {
  try {
    // A mark that root leaves in a user's store could not be read by that user.
    if (otherOwnerOf(dirname(snapshot))) return;
    fs.writeFileSync(markOf(snapshot), markText(snapshot), { mode: 0o600 });
  } catch {
    // The reader reports the damage anyway, also where it may not write.
  }
}

export function isMarkedDamaged(snapshot: string): boolean {
  return fs.existsSync(markOf(snapshot)) && fs.readFileSync(markOf(snapshot), 'latin1') === markText(snapshot);
}
