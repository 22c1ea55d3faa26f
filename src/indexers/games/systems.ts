// Questions to the table of systems.
import { basename } from 'node:path';
import { extensionOf } from '../../base/entry-path.ts';
import { isDisc, isZip } from './file-roles.ts';
import { type Game, pathOf, wholeFolderOf } from './library.ts';
import { MISTER_DISK } from './source-tree.ts';
import type { Slot, System } from './system.ts';
import { SYSTEMS } from './system-table.ts';

const BY_FOLDER = new Map(SYSTEMS.map((system) => [system.folder.toLowerCase(), system]));

/** The system whose games folder has this name, in any letter case. */
export function systemOfFolder(name: string): System | undefined {
  return BY_FOLDER.get(name.toLowerCase());
}

/**
 * The system that a view shows. `serves` is set for a MiSTer core, whose folder holds games even if the table lacks it.
 * Undefined for any other folder, in which every file may be wanted.
 */
export function systemOfView(view: { source: string; collection?: string; serves?: string }): System | undefined {
  const { source, collection = '', serves } = view;
  const known = systemOfFolder(serves ?? '') ?? systemOfFolder(basename(source)) ?? systemOfFolder(collection);
  if (serves !== undefined) return known ?? { folder: serves, title: serves, rbf: '', slots: [] };
  // Emulators take no disc for a swap, so on a PC such discs need no folders.
  return known?.saves === 'first-disc' && !MISTER_DISK.test(source) ? { ...known, saves: undefined } : known;
}

/** The slot that takes a file. */
export function slotFor({ slots }: System, name: string): Slot | undefined {
  const extension = extensionOf(name);
  return slots.find((slot) => slot.extensions.includes(extension));
}

/**
 * What a launcher needs to start a game: the slot, and the file's path from the games folder. That is the first disc of
 * a folder of discs. Undefined if no slot takes it. For a zip of one ROM, pass the ROM's name as `member`.
 */
export function launchOf(system: System, game: Game, member?: string): { slot: Slot; path: string } | undefined {
  const whole = wholeFolderOf(game);
  if (!whole) {
    const isOpened = member !== undefined && isZip(game.name) && !slotFor(system, game.name);
    const path = isOpened ? `${pathOf(game)}/${member}` : pathOf(game);
    const slot = slotFor(system, path);
    return slot && { slot, path };
  }
  const files = [whole, ...whole.folders.values()].flatMap(({ path, names }) =>
    names.files.map((name) => `${path}/${name}`),
  );
  const taken = files.filter((path) => slotFor(system, path)).sort();
  const path = taken.find(isDisc) ?? taken[0];
  // A Neo Geo set is loaded by its folder, through the slot that takes it zipped.
  const slot = slotFor(system, path ?? `${game.name}.zip`);
  return slot && { slot, path: path ?? whole.path };
}
