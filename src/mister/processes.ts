import fs from 'node:fs';
import { basename } from 'node:path';
import { fromBytes, isWithin } from '../base/bytes.ts';
import type { Opener } from './play-filter.ts';

/** The programs, besides this one, that have a file of this name open below `folder`. Reading /proc touches no such file. */
export function programsWithOpen(name: string, folder: string): string[] {
  return holdersOf(name, folder).map(programOf);
}

/** On a MiSTer, only the processes `players` play games. */
export function openerOf(name: string, folder: string, players: string[]): Opener {
  const holders = holdersOf(name, folder);
  if (holders.some((pid) => players.includes(pid))) return 'player';
  return holders.length > 0 ? 'other' : 'nobody';
}

/** How far these processes have read in each open file of this name. */
export function positionsIn(name: string, pids: string[]): number[] {
  return pids.flatMap((pid) =>
    openFiles(pid).flatMap(({ fd, path }) => {
      const info = basename(path) === name && orNothing(() => fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'latin1'));
      return info ? Number(/^pos:\s*(\d+)/m.exec(info)?.[1] ?? 0) : [];
    }),
  );
}

export function holdsFolderOpen(pid: string, folder: string): boolean {
  return openFiles(pid).some(({ path }) => path.toLowerCase() === folder.toLowerCase());
}

/** On the card, /proc spells a folder as whoever looked it up first did. */
function holdersOf(name: string, folder: string): string[] {
  const isIt = ({ path }: OpenFile): boolean =>
    basename(path) === name && isWithin(path.toLowerCase(), folder.toLowerCase());
  return processIds().filter((pid) => openFiles(pid).some(isIt));
}

/** The ids of all processes except this one. */
export function processIds(): string[] {
  return fs.readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && Number(pid) !== process.pid);
}

export function programOf(pid: string): string {
  return orNothing(() => fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim()) ?? '';
}

export function argumentsOf(pid: string): string[] {
  const commandLine = orNothing(() => fromBytes(fs.readFileSync(`/proc/${pid}/cmdline`))) ?? '';
  // Each word ends in NUL, and the first is the program.
  return commandLine.split('\0').slice(1, -1);
}

export function workingFolderOf(pid: string): string {
  return orNothing(() => fromBytes(fs.readlinkSync(`/proc/${pid}/cwd`, 'buffer'))) ?? '/';
}

interface OpenFile {
  fd: string;
  path: string;
}

function openFiles(pid: string): OpenFile[] {
  const descriptors = orNothing(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? [];
  return descriptors.map((fd) => ({
    fd,
    path: orNothing(() => fromBytes(fs.readlinkSync(`/proc/${pid}/fd/${fd}`, 'buffer'))) ?? '',
  }));
}

/** Processes and descriptors come and go while they are read, and other users' can't be read at all. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
