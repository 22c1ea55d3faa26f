import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, listNames, realPath } from '../base/bytes.ts';

/** Hidden names, and the temporary files of Emacs (`#x.yaml`) and Office (`~$x.yaml`), which also end in `.yaml`. */
export function isSkippedName(name: string): boolean {
  return /^(\.|#|~\$)/.test(name) || name === 'node_modules';
}

export function isManifestName(name: string): boolean {
  return /\.ya?ml$/i.test(name) && !isSkippedName(name);
}

/**
 * The manifests below a folder, sorted. Links are followed, and `visited` collects the real path of each folder.
 * A folder that can't be read throws, because treating it as empty would prune its resources.
 */
export function findManifestFiles(folder: string, visited = new Set<string>()): string[] {
  const real = realPath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = listNames(folder);
  return names.sort().flatMap((name) => {
    if (isSkippedName(name)) return [];
    const path = join(folder, name);
    if (isFolder(path)) return findManifestFiles(path, visited);
    return isManifestName(name) ? [path] : [];
  });
}

/** A broken link is no folder; if it has a manifest's name, reading it says what is wrong. */
function isFolder(path: string): boolean {
  try {
    return fs.statSync(fsPath(path)).isDirectory();
  } catch {
    return false;
  }
}
