import { resolve } from 'node:path';
import { isWithin } from '../base/bytes.ts';
import { argumentsOf, processIds, programOf, workingFolderOf } from './holders.ts';
import { QUIET_MS } from './play-filter.ts';

/** On a PC any program may be the player, so only those that are known to read whole trees are not. */
const COPIERS =
  /^(cp|rsync|rclone|tar|cpio|zip|7z.*|.?grep|rg|.+sum|restic|borg|kopia|duplicity|scp|sftp-server|clam.*|baloo.*|tracker-.*)$/;

export function isCopier(program: string): boolean {
  return COPIERS.test(program);
}

/**
 * Gives a test of whether a copier runs that was given a path in `folder`. Ask while an open waits for its answer: a copy
 * of a folder with one small game is over before anything else could tell it from a play.
 */
export function copierWatch(folder: string): () => boolean {
  const isAimedHere = (pid: string): boolean => {
    const from = workingFolderOf(pid);
    return argumentsOf(pid).some((word) => isWithin(resolve(from, word), folder));
  };
  let askedAt = -Infinity;
  let answer = false;
  return () => {
    // The opens of a run share one look at the processes, or a large copy would crawl.
    if (performance.now() - askedAt >= QUIET_MS)
      answer = processIds().some((pid) => isCopier(programOf(pid)) && isAimedHere(pid));
    askedAt = performance.now();
    return answer;
  };
}
