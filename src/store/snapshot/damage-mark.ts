// Damage inside a snapshot shows only to whoever reads that part. A mark beside the file tells the next pass.
import fs from 'node:fs';

export const markOf = (snapshot: string): string => `${snapshot}.unsound`;

/** Changes when the file is written or replaced, so that a good copy from a backup is not held to the mark. */
function stampOf(snapshot: string): string {
  const { ino, ctimeNs } = fs.statSync(snapshot, { bigint: true });
  return `${ino} ${ctimeNs}\n`;
}

export function markDamaged(snapshot: string): void {
  try {
    fs.writeFileSync(markOf(snapshot), stampOf(snapshot), { mode: 0o600 });
  } catch {
    // The reader reports the damage anyway, also where it may not write.
  }
}

export function isMarkedDamaged(snapshot: string): boolean {
  return fs.existsSync(markOf(snapshot)) && fs.readFileSync(markOf(snapshot), 'latin1') === stampOf(snapshot);
}
