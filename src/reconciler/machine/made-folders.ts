// Alcove removes only the mount points that it made itself, so it lists them in the inventory. Callers hold the pass lock.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath, isWithin } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { type Inventory, readInventory, writeInventory } from '../../store/inventory.ts';
import { type MachineProbe, probeMachine } from './probe.ts';

/** Makes a mount point and its parents. They are listed first, so that a crash leaves none unlisted. */
export function makeMountPoint(paths: Paths, path: string, remember: boolean): void {
  const missing: string[] = [];
  for (let folder = path; !fs.existsSync(fsPath(folder)); folder = dirname(folder)) missing.push(folder);
  if (missing.length === 0) return;
  if (remember) {
    const inventory = readInventory(paths);
    saveList(paths, inventory, [...new Set([...inventory.madeFolders, ...missing])].sort());
  }
  fs.mkdirSync(fsPath(path), { recursive: true });
}

/** Removes the listed folders that are empty and lead to no mount. One that has files is now the user's, and is unlisted. */
export async function sweepMadeFolders(paths: Paths): Promise<void> {
  const inventory = readInventory(paths);
  const machine = probeMachine(paths);
  const kept: string[] = [];
  for (const folder of inventory.madeFolders.toReversed()) {
    const inUse = [...machine.mounts.map((mount) => mount.path), ...kept].some((path) => isWithin(path, folder));
    const isDealtWith = !inUse && (await removeIfEmpty(folder, machine));
    if (!isDealtWith) kept.unshift(folder);
  }
  if (kept.length < inventory.madeFolders.length) saveList(paths, inventory, kept);
}

/** A full or read-only data folder must not prevent a mount or an unmount. At worst, an empty folder stays behind. */
function saveList(paths: Paths, inventory: Inventory, madeFolders: string[]): void {
  try {
    writeInventory(paths, { ...inventory, madeFolders });
  } catch (error) {
    if (!['ENOSPC', 'EDQUOT', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
  }
}

/** Returns false if the folder could not be looked at or removed, so that a later pass tries again. */
async function removeIfEmpty(folder: string, machine: MachineProbe): Promise<boolean> {
  try {
    const { empty, real } = await machine.probe(folder);
    if (empty && real === folder) fs.rmdirSync(fsPath(folder));
    return true;
  } catch {
    return false;
  }
}
