import type { Paths } from '../base/paths.ts';
import type { MakeTables } from '../fs/views/all-games/game-tables.ts';
import { runJob } from './run-job.ts';

/** Matching a large system with its metadata shows no progress, and a MiSTer is slow. */
const STALL_MS = 5 * 60_000;

/** Makes the tables of games folders in a job. */
export function tableMaker(paths: Paths, signal: AbortSignal): MakeTables {
  return (folders, onProgress) =>
    runJob(
      'make-game-tables',
      { paths, folders },
      { signal, onProgress, stallMs: STALL_MS, subject: 'a games folder' },
    );
}
