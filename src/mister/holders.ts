import fs from 'node:fs';
import { basename } from 'node:path';
import { fromBytes, isWithin } from '../base/bytes.ts';
import type { Holder } from './play-filter.ts';

/** The name of the program that draws the menu and feeds the cores. */
const PLAYER = 'MiSTer';

/** Who, besides this process, has a file of this name open below `folder`. Reading /proc touches none of those files. */
export function holderOf(name: string, folder: string): Holder {
  let holder: Holder = 'nobody';
  for (const pid of fs.readdirSync('/proc')) {
    if (!/^\d+$/.test(pid) || Number(pid) === process.pid) continue;
    if (!openFiles(pid).some((path) => isWithin(path, folder) && basename(path) === name)) continue;
    if (orNothing(() => fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim()) === PLAYER) return 'player';
    holder = 'other';
  }
  return holder;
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
