import fs from 'node:fs';
import { fromBytes } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';

export const MENU = 'MENU';

export interface LoadedCore {
  /** As the MiSTer reports it: a set's name where one overrides the core's, `MENU` in the menu, empty before the first core. */
  name: string;
  /** The core's own name. */
  own: string;
}

const REWRITE_TRIES = 10;
const REWRITE_PAUSE_MS = 10;

const lastRead = new Map<string, string>();

/** The files in which the MiSTer names the loaded core. */
export function coreFiles(misterRoot: string): [name: string, own: string] {
  return [`${misterRoot}/tmp/CORENAME`, `${misterRoot}/tmp/RBFNAME`];
}

export async function loadedCore(misterRoot: string): Promise<LoadedCore> {
  const [name, own] = await Promise.all(coreFiles(misterRoot).map(readName));
  return { name: name!, own: own! };
}

/** The files are emptied and then written, so an empty one is between two names: the earlier stands until the next is there. */
async function readName(path: string): Promise<string> {
  for (let tries = 0; tries < REWRITE_TRIES; tries++) {
    const bytes = unlessMissing(() => fs.readFileSync(path));
    if (!bytes) break;
    const name =
      fromBytes(bytes)
        .trim()
        .split(/[\0\r\n]/)[0]!
        .slice(0, 255) || lastRead.get(path);
    if (name) {
      lastRead.set(path, name);
      return name;
    }
    await new Promise((resume) => setTimeout(resume, REWRITE_PAUSE_MS));
  }
  lastRead.delete(path);
  return '';
}
