import { dirname, join } from 'node:path';
import { realPath, toBytes } from '../../base/bytes.ts';
import type { Paths } from '../../base/paths.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';

const FNV_OFFSET = 0xcbf29ce484222325n;
const FNV_PRIME = 0x100000001b3n;

/**
 * Where the server of a data folder listens. `native/locate/alcove-locate.c` works out the same path, which is why the
 * name is an FNV-1a hash of the folder's real path: that takes two lines of C, and the store's id would take SHA-256.
 */
export function serverSocketFile(paths: Paths): string {
  let hash = FNV_OFFSET;
  for (const byte of toBytes(realPath(paths.data))) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * FNV_PRIME);
  return join(dirname(runtimeFolder(paths)), `server-${hash.toString(16).padStart(16, '0')}.sock`);
}
