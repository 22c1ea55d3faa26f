// A core opens the images that it was left with before the MiSTer says that it is loaded. If one was picked in a view,
// that view must be mounted beforehand.
import fs from 'node:fs';
import { fromBytes, fsPath } from '../base/bytes.ts';
import { namesIn } from '../indexers/names-in.ts';

/** `CORE.s0` and `CORE.f1` hold one path each. The PC, Amiga, ST and Archimedes cores keep theirs among their settings. */
const HOLDS_PATHS = /\.[sf]\d+$|sys\.cfg$|^(?:minimig|amiga|atarist|archie).*\.cfg$/i;
const LARGEST_BYTES = 64 * 1024;

/** The paths that the cores will open at their next start. */
export function rememberedPaths(misterRoot: string): string[] {
  const folder = `${misterRoot}/media/fat/config`;
  // The menu's lists of recent files are only read when asked for.
  const names = namesIn(folder).filter((name) => HOLDS_PATHS.test(name) && !name.includes('_recent_'));
  return names.flatMap((name) => {
    const texts = textsIn(`${folder}/${name}`);
    // After the path comes what is left of an earlier, longer one.
    return (/\.cfg$/i.test(name) ? texts : texts.slice(0, 1)).filter((text) => text.includes('/'));
  });
}

/** The names of the games folders whose views, called `view`, these paths lead through. */
export function foldersOfViews(paths: string[], view: string): string[] {
  return paths.flatMap((path) => {
    const parts = path.split('/');
    const at = parts.findIndex((part, index) => index > 0 && part.toLowerCase() === view.toLowerCase());
    return parts[at - 1] ?? [];
  });
}

function textsIn(file: string): string[] {
  try {
    if (fs.statSync(fsPath(file)).size > LARGEST_BYTES) return [];
    return fromBytes(fs.readFileSync(fsPath(file))).split('\0');
  } catch {
    return [];
  }
}
