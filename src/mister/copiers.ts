import { resolve } from 'node:path';
import { isWithin } from '../base/bytes.ts';
import { argumentsOf, processIds, programOf, workingFolderOf } from './processes.ts';
import { QUIET_MS } from './play-filter.ts';

/** On a PC any program may be an emulator, so the list is of the opposite: programs that are known to read whole trees. */
const COPIERS =
  /^(cp|rsync|rclone|tar|cpio|zip|7z.*|.?grep|rg|.+sum|restic|borg|kopia|duplicity|scp|sftp-server|clam.*|baloo.*|tracker-.*)$/;

export function isCopier(program: string): boolean {
  return COPIERS.test(program);
}

/**
 * Returns a test of whether a copier is running with a path in `folder` among its arguments. Call the test before replying
 * to an open: a small copy would otherwise have ended before it could be told from a play.
 */
export function copierWatch(folder: string): () => boolean {
  const isAimedHere = (pid: string): boolean => {
    const from = workingFolderOf(pid);
    return argumentsOf(pid).some((word) => isWithin(resolve(from, word), folder));
  };
  let askedAt = -Infinity;
  let answer = false;
  return () => {
    // Opens in quick succession share one scan of the processes. Otherwise a large copy would be very slow.
    if (performance.now() - askedAt >= QUIET_MS)
      answer = processIds().some((pid) => isCopier(programOf(pid)) && isAimedHere(pid));
    askedAt = performance.now();
    return answer;
  };
}
