// Quick looks into folders. What can't be read counts as empty, since the survey only makes suggestions.
import fs from 'node:fs';
import { join } from 'node:path';
import { comparePaths } from '../../base/bytes.ts';
import { extensionOf } from '../../base/entry-path.ts';

const MAX_NAMES = 2000;
const MAX_FOLDERS = 200;

export interface Glance {
  files: string[];
  folders: string[];
}

/** The first names of a folder, without the hidden ones and those that are not UTF-8, which no manifest can hold. */
export function glanceAt(folder: string): Glance {
  const glance: Glance = { files: [], folders: [] };
  for (const entry of firstEntries(folder)) {
    if (entry.name.startsWith('.') || entry.name.includes('\ufffd')) continue;
    const isFolder = entry.isSymbolicLink() ? leadsToFolder(join(folder, entry.name)) : entry.isDirectory();
    glance[isFolder ? 'folders' : 'files'].push(entry.name);
  }
  glance.folders.sort(comparePaths);
  return glance;
}

function firstEntries(folder: string): fs.Dirent[] {
  const entries: fs.Dirent[] = [];
  let listing: fs.Dir | undefined;
  try {
    listing = fs.opendirSync(folder);
    for (let entry = listing.readSync(); entry && entries.length < MAX_NAMES; entry = listing.readSync())
      entries.push(entry);
  } catch {
    // The names that were read so far still count.
  } finally {
    listing?.closeSync();
  }
  return entries;
}

function leadsToFolder(path: string): boolean {
  return fs.existsSync(`${path}/`);
}

/** Whether a file with one of these extensions lies in or below `top`, as far as a short look shows. */
export function holdsAny(top: string, extensions: readonly string[], onStep: () => void): boolean {
  // Depth first, because a library of a thousand artists has its first track three levels down.
  const waiting = [top];
  for (let looked = 0; looked < MAX_FOLDERS; looked++) {
    const folder = waiting.pop();
    if (folder === undefined) break;
    const { files, folders } = glanceAt(folder);
    onStep();
    if (files.some((name) => extensions.includes(extensionOf(name)))) return true;
    waiting.push(...folders.reverse().map((name) => join(folder, name)));
  }
  return false;
}

/** The paths that exist, with only the first of those that lead to one place. */
export function distinctPlaces(paths: string[]): string[] {
  const byRealPath = new Map<string, string>();
  for (const path of paths.filter((each) => fs.existsSync(each))) {
    const real = fs.realpathSync.native(path);
    if (!byRealPath.has(real)) byRealPath.set(real, path);
  }
  return [...byRealPath.values()];
}
