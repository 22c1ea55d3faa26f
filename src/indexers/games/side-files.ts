// Tells games from what lies among them: firmware, palettes, covers and lists.
import { basename } from 'node:path';
import { extensionOf } from '../../base/entry-path.ts';
import { isExtra, isFirmware } from './file-roles.ts';
import type { System } from './system.ts';
import { ARCADE } from './system-table.ts';

/** Palettes, overlays, filters, sound packs, patches, tables and pictures. No core starts one of these. */
const SIDE_FILE = /\.(gbp|pal|lut|sgb|tgp|a2p|act|ovr|flt|msu|pcm|ips|bps|ss|rbf|csv|tsv|json|ya?ml|bmp|svg|avi|mkv)$/i;
/** Firmware whose extension may be that of a game. The MiSTer mounts `boot.vhd` by itself. */
const BIOS_FILE =
  /^\[BIOS\]|^boot\d?\.vhd$|(?:(?<![a-z])bios(?![a-z]).*|_boot|^disksys|^(?:dmg|cgb|sgb)_rom|^scph-?\d+)\.(?:bin|rom)$/i;
const BIOS_FOLDER = /(?:^|\/)(?:bios|bootroms?)\//i;

/** Whether a file is a game, by its path from the games folder. Without a system, nearly every file is. */
export function gameTest(system: System | undefined): (path: string) => boolean {
  if (!system) return (path) => !isFirmware(basename(path)) && !/(?:^|\/)gamelist\.xml$/i.test(path);
  if (system === ARCADE) return (path) => /\.(mra|mgl)$/i.test(path);
  const taken = new Set([...system.slots.flatMap((slot) => slot.extensions), ...(system.disks ?? [])]);
  const loadedByCore = new Set([...(system.firmware ?? []), ...(system.beside ?? [])]);
  return (path) => {
    const name = basename(path);
    if (isFirmware(name) || loadedByCore.has(name.toLowerCase())) return false;
    if (BIOS_FILE.test(name) || BIOS_FOLDER.test(path) || /^readme\b/i.test(name)) return false;
    const extension = extensionOf(name);
    if (taken.has(extension)) return true;
    // A core that takes no `.rom` as a game can only want one as firmware.
    if (extension === 'rom' && system.slots.length > 0) return false;
    // Cores gain formats, so an extension that is not known counts as a game.
    return !isExtra(name) && !SIDE_FILE.test(name);
  };
}
