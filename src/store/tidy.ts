import fs from 'node:fs';
import { join } from 'node:path';
import { sweepTemporaries } from '../base/atomic-write.ts';
import type { Paths } from '../base/paths.ts';
import { runtimeFolder } from '../base/runtime-folder.ts';
import { sweepIndex } from './indexes.ts';
import { inventoryFile } from './inventory.ts';

/**
 * Removes what killed processes left in the store, and makes it private again if a copy or a backup has changed its modes.
 * It writes nothing if all is in order. The caller holds the pass lock.
 */
export function tidyStore(paths: Paths): void {
  const runtime = runtimeFolder(paths);
  const groups = { databases: sweepIndex, catalogs: sweepIndex, facets: sweepTemporaries };
  for (const folder of [paths.data, runtime, join(paths.data, 'playlists')])
    ignoreFailure(() => sweepTemporaries(folder));
  for (const [group, sweep] of Object.entries(groups)) {
    const parent = join(paths.data, group);
    if (!fs.existsSync(parent)) continue;
    ignoreFailure(() => {
      sweepTemporaries(parent);
      for (const name of fs.readdirSync(parent)) ignoreFailure(() => sweep(join(parent, name)));
    });
  }
  // Not the data folder itself, which the user may have chosen to share with other things.
  const own = [...Object.keys(groups), 'catcli', 'clones', 'playlists'].map((name) => join(paths.data, name));
  for (const path of [runtime, inventoryFile(paths), ...own]) ignoreFailure(() => makePrivate(path));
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
