// On a disk that ignores letter case, the mount table spells a path as whoever looked it up first did. A MiSTer looks
// for `GAMEBOY`, and its card has `Gameboy`. So a path of ours can't be compared with the table's letter for letter.
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { fsPath } from './bytes.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding } from './mount-table.ts';

const IGNORES_CASE = /^(vfat|msdos|t?exfat|cifs|smb3)$/;

/** Whether a real path leads to the mount's own point. */
export function isMountedAt(mount: Mount, path: string, table: Mount[]): boolean {
  if (mount.path === path) return true;
  if (mount.path.toLowerCase() !== path.toLowerCase()) return false;
  const disk = mountHolding(table, dirname(mount.path));
  if (!disk) return false;
  if (IGNORES_CASE.test(disk.type)) return path.startsWith(disk.path);
  // Others, such as ext4, may ignore case in some folders. The point itself is never looked at, since its server may be dead.
  if (mayHang(disk) || basename(mount.path) !== basename(path)) return false;
  return areOneFolder(dirname(mount.path), dirname(path));
}

/** The topmost of Alcove's mounts on a real path. */
export function viewMountedAt(table: Mount[], path: string): Mount | undefined {
  return table.findLast((mount) => mount.type === ALCOVE_FS && isMountedAt(mount, path, table));
}

function areOneFolder(a: string, b: string): boolean {
  try {
    const first = fs.statSync(fsPath(a), { bigint: true });
    const second = fs.statSync(fsPath(b), { bigint: true });
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}
