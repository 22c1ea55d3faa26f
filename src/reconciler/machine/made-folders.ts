// Mount points that Alcove made are listed in the inventory, since it removes no other folder. Callers hold the pass lock.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath, isWithin } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { type Inventory, readInventory, writeInventory } from '../../store/inventory.ts';
import { probeMachine } from './probe.ts';

/** Makes a mount point and its parents. They are listed first, so that a crash leaves none unlisted. */
export function makeMountPoint(paths: Paths, path: string, remember: boolean): void {
  const missing: string[] = [];
  for (let folder = path; !fs.existsSync(fsPath(folder)); folder = dirname(folder)) missing.push(folder);
  if (missing.length === 0) return;
  if (remember) {
    const inventory = readInventory(paths);
    list(paths, inventory, [...new Set([...inventory.madeFolders, ...missing])].sort());
  }
  fs.mkdirSync(fsPath(path), { recursive: true });
}

/** Removes those that are empty and lead to no mount. One that holds files has become the user's, and is forgotten. */
export async function sweepMadeFolders(paths: Paths): Promise<void> {
  const inventory = readInventory(paths);
  const machine = probeMachine(paths);
  const kept: string[] = [];
  for (const folder of inventory.madeFolders.toReversed()) {
    const inUse = [...machine.mounts.map((mount) => mount.path), ...kept].some((path) => isWithin(path, folder));
    const facts = inUse ? undefined : await machine.probe(folder).catch(() => undefined);
    if (!facts || (facts.empty && facts.real === folder && !removed(folder))) kept.unshift(folder);
  }
  if (kept.length < inventory.madeFolders.length) list(paths, inventory, kept);
}

/** A full or read-only data folder must stop no mount or unmount. At worst, an empty folder stays behind. */
function list(paths: Paths, inventory: Inventory, madeFolders: string[]): void {
  try {
    writeInventory(paths, { ...inventory, madeFolders });
  } catch (error) {
    if (!['ENOSPC', 'EDQUOT', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
  }
}

function removed(folder: string): boolean {
  try {
    fs.rmdirSync(fsPath(folder));
    return true;
  } catch {
    return false;
  }
}
