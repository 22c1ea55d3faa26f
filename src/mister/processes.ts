import fs from 'node:fs';
import { basename } from 'node:path';
import { fromBytes, isWithin } from '../base/bytes.ts';
import type { Opener } from './play-filter.ts';

/** The name of the program that draws the menu and feeds the cores. */
const PLAYER = 'MiSTer';

/** The programs, besides this one, that have a file of this name open below `folder`. Reading /proc touches no such file. */
export function programsWithOpen(name: string, folder: string): string[] {
  return processIds()
    .filter((pid) => openFiles(pid).some((path) => isWithin(path, folder) && basename(path) === name))
    .map(programOf);
}

/** On a MiSTer, only one program plays games. */
export function openerOf(name: string, folder: string): Opener {
  const programs = programsWithOpen(name, folder);
  if (programs.includes(PLAYER)) return 'player';
  return programs.length > 0 ? 'other' : 'nobody';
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

function openFiles(pid: string): string[] {
  const descriptors = orNothing(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? [];
  return descriptors.map((fd) => orNothing(() => fromBytes(fs.readlinkSync(`/proc/${pid}/fd/${fd}`, 'buffer'))) ?? '');
}

/** Processes and descriptors come and go while they are read, and other users' can't be read at all. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
