import { type LoadedCore, MENU } from './loaded-core.ts';

/** The only cores whose games are not in one folder of their own name. */
const EXCEPTIONS = new Map([
  ['minimig', ['Amiga']],
  ['tgfx16', ['TGFX16', 'TGFX16-CD']],
  ['neogeo', ['NEOGEO', 'NeoGeo-CD']],
]);

/** The card ignores letter case, and so do the names of cores and their folders. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function isAmong(name: string, names: string[]): boolean {
  return names.some((other) => sameName(name, other));
}

/** The names of a core's games folders, the main one first. The menu has none. */
export function folderNames(core: string): string[] {
  if (core === '' || sameName(core, MENU)) return [];
  return EXCEPTIONS.get(core.toLowerCase()) ?? [core];
}

/** Whether the loaded core may take its games from a folder of this name. */
export function playsFrom({ name, own }: LoadedCore, folder: string): boolean {
  return folderNames(name).length > 0 && isAmong(folder, [...folderNames(name), ...folderNames(own)]);
}
