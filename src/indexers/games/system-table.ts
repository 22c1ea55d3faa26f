// One row for each games folder. Firmware and saves are as Main_MiSTer handles them.
//
// A slot's index is the digit after F or S in the core's CONF_STR, or 0 if it has none. Of two entries with one index the
// MiSTer takes the last, and if none has it, the first of the menu. That is why ColecoVision's cartridges have 1.
import type { Slot, System } from './system.ts';

function load(extensions: string, index: number, delay = 1): Slot {
  return { extensions: extensions.split(' '), type: 'f', index, delay };
}

function mount(extensions: string, index: number): Slot {
  return { extensions: extensions.split(' '), type: 's', index, delay: 1 };
}

function system(folder: string, title: string, rbf: string, slots: Slot[], rest: Partial<System> = {}): System {
  return { folder, title, rbf, slots, ...rest };
}

const NEO_GEO_FIRMWARE = [
  '000-lo.lo',
  'sfix.sfix',
  'neo-epo.sp1',
  'sp-s2.sp1',
  'top-sp1.bin',
  'neocd.bin',
  'neogeo.zip',
];

/** Its games are `.mra` files, which are started as they are. */
export const ARCADE = system('_Arcade', 'Arcade', '', []);

/** The slots are those of each core's CONF_STR. */
const CONSOLES: System[] = [
  system('NES', 'NES', '_Console/NES', [load('nes fds nsf', 0, 2)]),
  system('FDS', 'Famicom Disk System', '_Console/NES', [load('fds nes', 0, 2)], { isSet: true }),
  system('SNES', 'SNES', '_Console/SNES', [load('sfc smc bin bs', 1, 2), load('spc', 4, 2)]),
  system('N64', 'Nintendo 64', '_Console/N64', [load('n64 z64 v64', 1)], { beside: ['dd_bios.rom'] }),
  system('GAMEBOY', 'Game Boy', '_Console/Gameboy', [load('gb gbc bin', 1, 2)]),
  system('GBC', 'Game Boy Color', '_Console/Gameboy', [load('gbc gb', 1, 2)], { isSet: true }),
  system('MegaDuck', 'Mega Duck', '_Console/Gameboy', [load('bin', 1, 2)], { isSet: true }),
  system('GBA', 'Game Boy Advance', '_Console/GBA', [load('gba gb gbc', 0, 2)], { firmware: ['goomba.rom'] }),
  system('SMS', 'Master System', '_Console/SMS', [load('sms sg', 1), load('gg', 2)]),
  system('GameGear', 'Game Gear', '_Console/SMS', [load('gg', 2)], { isSet: true }),
  system('MegaDrive', 'Mega Drive', '_Console/MegaDrive', [load('bin gen md', 1), load('sms', 2)]),
  system('Genesis', 'Genesis', '_Console/MegaDrive', [load('bin gen md', 1)], { isSet: true }),
  system('S32X', '32X', '_Console/S32X', [load('32x', 0)]),
  system('MegaCD', 'Mega CD', '_Console/MegaCD', [mount('cue chd', 0)], {
    beside: ['cd_bios.rom', 'cart.rom'],
    inParent: ['cd_bios.rom'],
    saves: 'first-disc',
  }),
  system('Saturn', 'Saturn', '_Console/Saturn', [mount('cue chd', 0)], {
    beside: ['cd_bios.rom'],
    inParent: ['cd_bios.rom'],
    saves: 'first-disc',
  }),
  system('PSX', 'PlayStation', '_Console/PSX', [mount('cue chd', 1), load('exe', 1)], {
    firmware: ['sbi.zip'],
    beside: ['cd_bios.rom', 'noreset.txt'],
    inParent: ['cd_bios.rom'],
    saves: 'folder',
  }),
  system('CD-i', 'CD-i', '_Console/CDi', [mount('cue chd', 0)], { saves: 'folder' }),
  system('TGFX16', 'TurboGrafx-16', '_Console/TurboGrafx16', [load('pce bin', 0), load('sgx', 1)]),
  system('TGFX16-CD', 'TurboGrafx-CD', '_Console/TurboGrafx16', [mount('cue chd', 0)], {
    core: 'TGFX16',
    beside: ['cd_bios.rom', 'sgx'],
  }),
  system('NEOGEO', 'Neo Geo', '_Console/NeoGeo', [load('neo zip', 1), mount('cue chd', 1)], {
    firmware: NEO_GEO_FIRMWARE,
    beside: ['romsets.xml'],
    startsWith: '000-lo.lo',
  }),
  system('NeoGeo-CD', 'Neo Geo CD', '_Console/NeoGeo', [mount('cue chd', 1)], {
    core: 'NEOGEO',
    firmware: NEO_GEO_FIRMWARE,
  }),
  system('ATARI7800', 'Atari 7800', '_Console/Atari7800', [load('a78 a26 bin', 1)]),
  system('Atari2600', 'Atari 2600', '_Console/Atari7800', [load('a26 bin', 1)], { isSet: true }),
  system('ATARI5200', 'Atari 5200', '_Console/Atari5200', [load('car a52 bin rom', 1)]),
  system('AtariLynx', 'Lynx', '_Console/AtariLynx', [load('lnx lyx', 0)]),
  system('Jaguar', 'Jaguar', '_Console/Jaguar', [load('jag j64 rom bin', 1), mount('cdi', 1)]),
  system('Coleco', 'ColecoVision', '_Console/ColecoVision', [load('col bin rom', 1), load('sg', 0)]),
  system('SG1000', 'SG-1000', '_Console/ColecoVision', [load('sg', 0)], { isSet: true }),
  system('Intellivision', 'Intellivision', '_Console/Intellivision', [load('rom int bin', 0)]),
  system('VECTREX', 'Vectrex', '_Console/Vectrex', [load('vec bin rom', 1)]),
  system('WonderSwan', 'WonderSwan', '_Console/WonderSwan', [load('ws wsc pc2', 1)]),
  system('WonderSwanColor', 'WonderSwan Color', '_Console/WonderSwan', [load('wsc ws', 1)], { isSet: true }),
  system('PocketChallengeV2', 'Pocket Challenge V2', '_Console/WonderSwan', [load('pc2', 1)], { isSet: true }),
];

/** The slots are those of each core's CONF_STR, or of the MiSTer's own menus for the Amiga, the ST and the Archimedes. */
const COMPUTERS: System[] = [
  system('AO486', 'PC (486)', '_Computer/ao486', [mount('img ima vfd', 0), mount('vhd', 2), mount('iso cue chd', 4)], {
    disks: ['img', 'ima', 'vfd', 'vhd'],
  }),
  system('Amiga', 'Amiga', '_Computer/Minimig', [load('adf', 0)], {
    core: 'Minimig',
    disks: ['adf', 'hdf', 'vhd', 'img', 'dsk'],
    firmware: ['rom.key'],
  }),
  system('AtariST', 'Atari ST', '_Computer/AtariST', [], {
    disks: ['st', 'vhd'],
    alwaysWrites: true,
    firmware: ['tos.img'],
  }),
  system('ARCHIE', 'Archimedes', '_Computer/Archie', [], { disks: ['adf', 'hdf'] }),
  system(
    'ATARI800',
    'Atari 800',
    '_Computer/Atari800',
    [mount('atr atx', 6), mount('xex com exe', 5), load('car rom bin', 8), mount('cas', 8), mount('xfd', 0)],
    { disks: ['atr', 'xfd', 'img'] },
  ),
  system('Amstrad', 'Amstrad CPC', '_Computer/Amstrad', [mount('dsk', 0), load('cdt', 4)], { disks: ['dsk'] }),
  system('Apple-II', 'Apple II', '_Computer/Apple-II', [mount('nib dsk do po', 0), mount('hdv', 1)], {
    disks: ['nib', 'dsk', 'do', 'po', 'hdv'],
  }),
  system('C64', 'Commodore 64', '_Computer/C64', [mount('d64 g64 t64 d81', 0), load('prg crt reu tap', 1)], {
    disks: ['d64', 'g64', 'd81'],
  }),
  system('VIC20', 'VIC-20', '_Computer/VIC20', [mount('d64 g64', 1), load('prg crt tap', 1)], {
    disks: ['d64', 'g64'],
  }),
  system('MACPLUS', 'Macintosh Plus', '_Computer/MacPlus', [load('dsk', 1), mount('img vhd', 0)], {
    disks: ['img', 'vhd'],
  }),
  system('MSX1', 'MSX1', '_Computer/MSX1', [load('rom', 2), mount('dsk', 0), load('cas', 4)], { disks: ['dsk'] }),
  system(
    'Spectrum',
    'ZX Spectrum',
    '_Computer/ZX-Spectrum',
    [mount('trd img dsk mgt', 0), load('tap csw tzx', 2), load('z80 sna', 4), mount('vhd', 1)],
    { disks: ['trd', 'img', 'dsk', 'mgt', 'vhd'] },
  ),
];

/** The slots are those that mrext launches with. They have not been checked against the cores. */
const UNCHECKED: System[] = [
  system('3DO', '3DO', '_Console/3DO', [mount('cue chd', 1)], {
    beside: ['cd_bios.rom', 'kanji.rom'],
    inParent: ['cd_bios.rom', 'kanji.rom'],
  }),
  system('SGB', 'Super Game Boy', '_Console/SGB', [load('gb gbc', 1)]),
  system('PokemonMini', 'Pokemon Mini', '_Console/PokemonMini', [load('min', 1)]),
  system('ODYSSEY2', 'Odyssey 2', '_Console/Odyssey2', [load('bin', 1)]),
  system('ChannelF', 'Channel F', '_Console/ChannelF', [load('rom bin', 1)]),
  system('Astrocade', 'Astrocade', '_Console/Astrocade', [load('bin', 1)]),
  system('Arcadia', 'Arcadia 2001', '_Console/Arcadia', [load('bin', 1)]),
  system('AVision', 'Adventure Vision', '_Console/AdventureVision', [load('bin', 1)]),
  system('Gamate', 'Gamate', '_Console/Gamate', [load('bin', 1)]),
  system('SuperVision', 'Supervision', '_Console/SuperVision', [load('bin sv', 1)]),
  system('VC4000', 'VC 4000', '_Console/VC4000', [load('bin', 1)]),
  system('Casio_PV-1000', 'Casio PV-1000', '_Console/Casio_PV-1000', [load('bin', 1)]),
  system('CreatiVision', 'CreatiVision', '_Console/CreatiVision', [load('rom bin', 1)]),
  system('GameNWatch', 'Game and Watch', '_Console/GnW', [load('bin', 1)]),
  system('GAMEBOY2P', 'Game Boy (2 players)', '_Console/Gameboy2P', [load('gb gbc', 1, 2)]),
  system('GBA2P', 'Game Boy Advance (2 players)', '_Console/GBA2P', [load('gba', 1, 2)]),
  system('MSX', 'MSX', '_Computer/MSX', [mount('vhd', 1)], { disks: ['vhd'] }),
  system('X68000', 'X68000', '_Computer/X68000', [mount('d88', 0), mount('hdf', 2)], { disks: ['d88', 'hdf'] }),
  system('BBCMicro', 'BBC Micro', '_Computer/BBCMicro', [mount('vhd', 0), mount('ssd dsd', 1)], {
    disks: ['vhd', 'ssd', 'dsd'],
  }),
  system('C16', 'Commodore 16', '_Computer/C16', [mount('d64 g64', 0), load('prg tap bin', 1)], {
    disks: ['d64', 'g64'],
  }),
  system('PCXT', 'PC/XT', '_Computer/PCXT', [mount('img ima vfd', 0), mount('vhd', 2)], {
    disks: ['img', 'ima', 'vfd', 'vhd'],
  }),
  system('ZXNext', 'ZX Spectrum Next', '_Computer/ZXNext', [mount('vhd', 0), load('tzx csw', 1)], { disks: ['vhd'] }),
  system('ZX81', 'ZX81', '_Computer/ZX81', [load('o p', 1)]),
  system('TRS-80', 'TRS-80', '_Computer/TRS-80', [mount('dsk jvi', 0), load('cmd', 2), load('cas', 1)], {
    disks: ['dsk', 'jvi'],
  }),
  system('CoCo2', 'Color Computer 2', '_Computer/CoCo2', [load('rom ccc', 1), mount('dsk', 0), load('cas', 2)], {
    disks: ['dsk'],
  }),
  system('Oric', 'Oric', '_Computer/Oric', [mount('dsk', 0)], { disks: ['dsk'] }),
  system('SAMCOUPE', 'SAM Coupe', '_Computer/SAMCoupe', [mount('dsk mgt img', 0)], { disks: ['dsk', 'mgt', 'img'] }),
  system('Apple-I', 'Apple I', '_Computer/Apple-I', [load('txt', 1)]),
  system('UK101', 'UK101', '_Computer/UK101', [load('txt bas lod', 1)]),
];

export const SYSTEMS: readonly System[] = [...CONSOLES, ...COMPUTERS, ...UNCHECKED, ARCADE];
