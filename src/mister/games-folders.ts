import { join } from 'node:path';
import { sameName } from './folder-names.ts';

/** Where the MiSTer looks for games, in its order. */
const STORAGE = ['usb0', 'usb1', 'usb2', 'usb3', 'usb4', 'usb5', 'network', 'fat/cifs', 'fat'];

/** How to look at disks and shares. One that does not answer looks empty, so that the games on the others still show. */
export interface Disks {
  misterRoot: string;
  /** The shares that gave no answer. */
  silent: ReadonlySet<string>;
  /** Empty where there is no such folder. */
  namesIn(folder: string): Promise<string[]>;
  isFolder(path: string): Promise<boolean>;
}

function storageRoots(misterRoot: string): string[] {
  return STORAGE.map((name) => `${misterRoot}/media/${name}`);
}

/** A path from a manifest, moved under ALCOVE_MISTER_ROOT if it is one of the MiSTer's own. */
export function onBoard(path: string, misterRoot: string): string {
  return /^\/media\/(fat|network|usb\d)(\/|$)/.test(path) ? misterRoot + path : path;
}

/** The folder of this name that the MiSTer would use, spelled as on its disk. */
export async function findGamesFolder(name: string, disks: Disks): Promise<string | undefined> {
  for (const root of storageRoots(disks.misterRoot)) {
    const direct = await folderIn(root, name, disks);
    if (direct) return direct;
    const games = (await spellingsOf('games', root, disks))[0];
    const below = games && (await folderIn(games, name, disks));
    if (below) return below;
  }
  return undefined;
}

/** The names in every `games` folder. Folders at a disk's root are not among them: most are not a core's. */
export async function gamesFolderNames(disks: Disks): Promise<string[]> {
  const names = new Map<string, string>();
  for (const root of storageRoots(disks.misterRoot)) {
    const games = (await spellingsOf('games', root, disks))[0];
    for (const name of games ? await disks.namesIn(games) : []) names.set(name.toLowerCase(), name);
  }
  return [...names.values()].filter((name) => !name.startsWith('.')).sort();
}

async function folderIn(parent: string, name: string, disks: Disks): Promise<string | undefined> {
  for (const path of await spellingsOf(name, parent, disks)) if (await disks.isFolder(path)) return path;
  return undefined;
}

/** The paths in `parent` that have this name in any letter case, the exact one first. */
async function spellingsOf(name: string, parent: string, disks: Disks): Promise<string[]> {
  const found = (await disks.namesIn(parent)).filter((each) => sameName(each, name));
  return found.sort((a, b) => Number(b === name) - Number(a === name)).map((spelling) => join(parent, spelling));
}
