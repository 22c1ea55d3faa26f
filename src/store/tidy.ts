import fs from 'node:fs';
import { join } from 'node:path';
import { sweepTemporaries } from '../base/atomic-write.ts';
import type { Paths } from '../base/paths.ts';
import { runtimeFolder } from '../base/runtime-folder.ts';
import { sweepIndex } from './indexes.ts';
import { inventoryFile } from './inventory.ts';

interface StoreFolder {
  /** Whether what killed processes left in it is removed. */
  isSwept: boolean;
  /** Does that for each folder inside it. */
  sweepEach?: (folder: string) => void;
}

/** Every folder of the store. All are kept private. */
const FOLDERS: Record<string, StoreFolder> = {
  catalogs: { isSwept: true, sweepEach: sweepIndex },
  catcli: { isSwept: false },
  clones: { isSwept: false },
  databases: { isSwept: true, sweepEach: sweepIndex },
  facets: { isSwept: true, sweepEach: sweepTemporaries },
  identities: { isSwept: true, sweepEach: sweepTemporaries },
  'mount-names': { isSwept: true },
  playlists: { isSwept: true },
  targets: { isSwept: true },
  tokens: { isSwept: true },
  // Its notes are named after temporary files, and must outlive the process that wrote them.
  unsaved: { isSwept: false },
};

/**
 * Removes what killed processes left in the store, and makes it private again if a copy or a backup has changed its modes.
 * It writes nothing if all is in order. The caller holds the pass lock.
 */
export function tidyStore(paths: Paths): void {
  const runtime = runtimeFolder(paths);
  for (const folder of [paths.data, runtime]) ignoreFailure(() => sweepTemporaries(folder));
  // Not the data folder itself, which the user may have chosen to share with other things.
  for (const path of [runtime, inventoryFile(paths)]) ignoreFailure(() => makePrivate(path));
  for (const [name, rules] of Object.entries(FOLDERS)) {
    const folder = join(paths.data, name);
    if (!fs.existsSync(folder)) continue;
    ignoreFailure(() => sweep(folder, rules));
    ignoreFailure(() => makePrivate(folder));
  }
}

function sweep(folder: string, { isSwept, sweepEach }: StoreFolder): void {
  if (isSwept) sweepTemporaries(folder);
  if (!sweepEach) return;
  for (const name of fs.readdirSync(folder)) ignoreFailure(() => sweepEach(join(folder, name)));
}

function makePrivate(path: string): void {
  const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  if (mode & 0o077 && !WITHOUT_MODES.has(fs.statfsSync(path).type)) fs.chmodSync(path, mode & 0o700);
}

/** The magic numbers of FAT, exFAT and FUSE, where a change of mode may do nothing but wear out an SD card. */
const WITHOUT_MODES = new Set([0x4d44, 0x2011bab0, 0x65735546]);

function ignoreFailure(work: () => void): void {
  try {
    work();
  } catch {
    // A read-only or damaged store is reported by the step that needs it.
  }
}
