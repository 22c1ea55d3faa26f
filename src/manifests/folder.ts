import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeAtomic } from '../base/atomic-write.ts';
import { fromBytes } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { type Paths, resolvePath } from '../base/paths.ts';

const memoryFile = (paths: Paths): string => join(paths.configHome, 'alcove', 'manifest-folder');

/** `-f`, else `./manifests`, else the folder last given to `init`, else the one in the user's configuration. */
export function manifestPath(paths: Paths, given?: string): string {
  if (given !== undefined) return resolvePath(given, '.', paths.home);
  if (fs.statSync('manifests', { throwIfNoEntry: false })?.isDirectory()) return resolve('manifests');
  return usualFolder(paths);
}

export function usualFolder(paths: Paths): string {
  return rememberedFolder(paths) ?? join(paths.configHome, 'alcove', 'manifests');
}

function rememberedFolder(paths: Paths): string | undefined {
  return unlessMissing(() => fromBytes(fs.readFileSync(memoryFile(paths))).replace(/\n$/, '')) || undefined;
}

export function rememberFolder(paths: Paths, folder: string): void {
  if (rememberedFolder(paths) === folder) return;
  fs.mkdirSync(dirname(memoryFile(paths)), { recursive: true });
  writeAtomic(memoryFile(paths), `${folder}\n`, 0o644);
}
