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
  const [nameFile, ownFile] = coreFiles(misterRoot);
  const [name, own] = await Promise.all([readName(nameFile), readName(ownFile)]);
  return { name, own };
}

/** The MiSTer empties a file and then writes it. While it is empty, the name that was read last still counts. */
async function readName(path: string): Promise<string> {
  for (let tries = 0; tries < REWRITE_TRIES; tries++) {
    const bytes = unlessMissing(() => fs.readFileSync(path));
    if (!bytes) break;
    const [firstLine = ''] = fromBytes(bytes)
      .trim()
      .split(/[\0\r\n]/);
    const name = firstLine.slice(0, 255) || lastRead.get(path);
    if (name) {
      lastRead.set(path, name);
      return name;
    }
    await new Promise((resume) => setTimeout(resume, REWRITE_PAUSE_MS));
  }
  lastRead.delete(path);
  return '';
}
