// The program that draws the menu and feeds the cores. `main=` in an ini file may name another, for one core or for all.
import fs from 'node:fs';
import { basename } from 'node:path';
import { namesIn } from '../indexers/names-in.ts';
import { processIds, programOf } from './processes.ts';

/** The kernel keeps this much of a program's name. */
const NAME_LENGTH = 15;
/** How long the answer holds that no such program runs. */
const ABSENT_MS = 500;

/** Returns a function that gives the ids of the MiSTer's processes. It is cheap to call often. */
export function playerFinder(misterRoot: string): () => string[] {
  const named = namedInInis(`${misterRoot}/media/fat`);
  const isPlayer = (pid: string): boolean => {
    const program = programOf(pid);
    return program === 'MiSTer' || named.includes(program);
  };
  let known: string[] = [];
  let searchedAt = -Infinity;
  return () => {
    if (performance.now() - searchedAt < ABSENT_MS && known.every(isPlayer)) return known;
    known = processIds().filter(isPlayer);
    searchedAt = performance.now();
    return known;
  };
}

function namedInInis(card: string): string[] {
  const inis = namesIn(card).filter((name) => /^mister.*\.ini$/i.test(name));
  return inis.flatMap((name) => {
    const lines = textOf(`${card}/${name}`).matchAll(/^[ \t]*main[ \t]*=[ \t]*([^;\r\n]+)/gim);
    return Array.from(lines, ([, path = '']) => basename(path.trim()).slice(0, NAME_LENGTH));
  });
}

function textOf(file: string): string {
  try {
    return fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  } catch {
    // The MiSTer can't have used a file that can't be read.
    return '';
  }
}
