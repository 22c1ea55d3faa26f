// The game systems that DATs describe. One folder of metadata serves them all, and the NES has a Tetris as the Game Boy
// does, so a file must be used for its own system only.
import { foldName } from '../../store/facets/game-names.ts';

export interface DatSystem {
  /** As libretro names its files, which is nearly always as No-Intro and Redump do. */
  name: string;
  /** The games folders that may hold its games: its own, and those of cores that also run them. In lower case. */
  folders: string[];
  /** The extensions that only its ROMs have. */
  extensions: string[];
  /** Where libretro keeps its names and checksums. */
  list: 'no-intro' | 'redump';
}

type Row = [name: string, folders: string, extensions?: string];

const CARTRIDGES: Row[] = [
  ['Atari - 2600', 'atari2600,atari7800', 'a26'],
  ['Atari - 5200', 'atari5200', 'a52'],
  ['Atari - 7800', 'atari7800', 'a78'],
  ['Atari - 8-bit Family', 'atari800', 'atr xex'],
  ['Atari - Jaguar', 'jaguar', 'j64 jag'],
  ['Atari - Lynx', 'atarilynx,lynx', 'lnx lyx'],
  ['Atari - ST', 'atarist', 'st'],
  ['Bandai - WonderSwan', 'wonderswan', 'ws'],
  ['Bandai - WonderSwan Color', 'wonderswancolor,wonderswan', 'wsc'],
  ['Casio - PV-1000', 'casio_pv-1000'],
  ['Coleco - ColecoVision', 'coleco,colecovision', 'col'],
  ['Commodore - 64', 'c64', 'd64 t64'],
  ['Commodore - Amiga', 'amiga', 'adf'],
  ['Commodore - VIC-20', 'vic20'],
  ['Emerson - Arcadia 2001', 'arcadia'],
  ['Entex - Adventure Vision', 'avision'],
  ['Fairchild - Channel F', 'channelf'],
  ['GCE - Vectrex', 'vectrex', 'vec'],
  ['Magnavox - Odyssey2', 'odyssey2'],
  ['Mattel - Intellivision', 'intellivision', 'int'],
  ['Microsoft - MSX', 'msx,msx1', 'mx1'],
  ['Microsoft - MSX2', 'msx2,msx', 'mx2'],
  ['NEC - PC Engine - TurboGrafx 16', 'tgfx16,pcengine', 'pce'],
  ['NEC - PC Engine SuperGrafx', 'supergrafx,tgfx16', 'sgx'],
  ['Nintendo - Family Computer Disk System', 'fds,nes', 'fds'],
  ['Nintendo - Game Boy', 'gameboy,gb,gameboy2p,sgb', 'gb'],
  ['Nintendo - Game Boy Advance', 'gba,gba2p', 'gba'],
  ['Nintendo - Game Boy Color', 'gbc,gameboy,gameboy2p,sgb', 'gbc'],
  ['Nintendo - Nintendo 64', 'n64', 'z64 n64 v64'],
  ['Nintendo - Nintendo Entertainment System', 'nes', 'nes unh'],
  ['Nintendo - Pokemon Mini', 'pokemonmini', 'min'],
  ['Nintendo - Satellaview', 'satellaview,snes', 'bs'],
  ['Nintendo - Super Nintendo Entertainment System', 'snes', 'sfc smc'],
  ['Nintendo - Virtual Boy', 'virtualboy', 'vb'],
  ['SNK - Neo Geo Pocket', 'neogeopocket,ngp', 'ngp'],
  ['SNK - Neo Geo Pocket Color', 'ngpc,neogeopocket', 'ngc'],
  ['Sega - 32X', 's32x', '32x'],
  ['Sega - Game Gear', 'gamegear,sms', 'gg'],
  ['Sega - Master System - Mark III', 'sms,mastersystem', 'sms'],
  ['Sega - Mega Drive - Genesis', 'megadrive,genesis', 'md gen smd'],
  ['Sega - SG-1000', 'sg1000,sms,coleco', 'sg'],
  ['VTech - CreatiVision', 'creativision'],
  ['Watara - Supervision', 'supervision', 'sv'],
];

const DISCS: Row[] = [
  ['Commodore - CD32', 'amigacd32'],
  ['NEC - PC Engine CD - TurboGrafx-CD', 'tgfx16-cd'],
  ['Philips - CD-i', 'cd-i'],
  ['SNK - Neo Geo CD', 'neogeo-cd'],
  ['Sega - Mega-CD - Sega CD', 'megacd,segacd'],
  ['Sega - Saturn', 'saturn'],
  ['Sony - PlayStation', 'psx'],
  ['The 3DO Company - 3DO', '3do'],
];

function systemsFrom(rows: Row[], list: DatSystem['list']): DatSystem[] {
  return rows.map(([name, folders, extensions]) => ({
    name,
    folders: folders.split(','),
    extensions: extensions?.split(' ') ?? [],
    list,
  }));
}

const SYSTEMS = [...systemsFrom(CARTRIDGES, 'no-intro'), ...systemsFrom(DISCS, 'redump')];
const BY_EXTENSION = new Map(SYSTEMS.flatMap((system) => system.extensions.map((each) => [each, system] as const)));
const MAKERS = new Set([...SYSTEMS.map(({ name }) => makerOf(name)), 'sinclair', 'sharp', 'amstrad', 'apple']);

function makerOf(name: string): string {
  return foldName(name.slice(0, Math.max(0, name.indexOf(' - '))));
}

/** Sites differ in punctuation, and add a date or a kind: `Sega - Mega CD & Sega CD - Datfile (540) (2024-01-01)`. */
function plainName(name: string): string {
  return foldName(name).replace(/\([^()]*\)| - datfile.*|[^a-z\d]/g, '');
}

export function systemOfFile(name: string): DatSystem | undefined {
  return BY_EXTENSION.get(name.slice(name.lastIndexOf('.') + 1).toLowerCase());
}

export function isCartridge(name: string): boolean {
  return systemOfFile(name) !== undefined;
}

/** The systems whose games a folder of this name may hold. */
export function systemsInFolder(folder: string): DatSystem[] {
  const name = foldName(folder);
  return SYSTEMS.filter((system) => system.folders.includes(name) || plainName(system.name) === plainName(name));
}

/** The systems that a DAT's title, or the name of a metadata file or folder, speaks of. Undefined if it names none. */
export function systemsNamedBy(text: string): DatSystem[] | undefined {
  const exact = SYSTEMS.filter(
    ({ name, folders }) => plainName(name) === plainName(text) || folders[0] === foldName(text),
  );
  const systems = exact.length > 0 ? exact : systemsInFolder(text);
  // A title such as `Sony - PlayStation 2` names a system too, though none of these.
  const isOfOtherSystem = MAKERS.has(makerOf(text));
  return systems.length > 0 || isOfOtherSystem ? systems : undefined;
}
