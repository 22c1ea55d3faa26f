import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';

/** Where a system program is. A boot hook or cron may have next to nothing in its PATH. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(':').filter(isAbsolute), '/usr/bin', '/bin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
