import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeAtomic } from '../base/atomic-write.ts';
import { fromBytes } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { type Places, resolvePath } from '../base/places.ts';

const memoryFile = (places: Places): string => join(places.configHome, 'alcove', 'manifest-folder');

/** `-f`, else `./manifests`, else the folder last given to `init`, else the one in the user's configuration. */
export function manifestPath(places: Places, given?: string): string {
  if (given !== undefined) return resolvePath(given, '.', places.home);
  if (fs.statSync('manifests', { throwIfNoEntry: false })?.isDirectory()) return resolve('manifests');
  return usualFolder(places);
}

export function usualFolder(places: Places): string {
  return rememberedFolder(places) ?? join(places.configHome, 'alcove', 'manifests');
}

function rememberedFolder(places: Places): string | undefined {
  return unlessMissing(() => fromBytes(fs.readFileSync(memoryFile(places))).replace(/\n$/, '')) || undefined;
}

export function rememberFolder(places: Places, folder: string): void {
  if (rememberedFolder(places) === folder) return;
  fs.mkdirSync(dirname(memoryFile(places)), { recursive: true });
  writeAtomic(memoryFile(places), `${folder}\n`, 0o644);
}
