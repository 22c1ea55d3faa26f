import { AlcoveError, codeOf } from '../base/error.ts';
import { resolveLocally } from '../base/local-path.ts';
import { namesIn } from '../indexers/names-in.ts';
import type { Disks } from '../mister/games-folders.ts';
import { runJob } from '../workers/run-job.ts';
import type { World } from './world.ts';

const PATIENCE_MS = 5000;
/** A share that gave no answer is left alone for this long, so that it does not slow every core switch. */
const LEAVE_ALONE_MS = 60_000;

/** By mount id and path, when each share last gave no answer. */
const silentAt = new Map<string, number>();

/** Looks at a MiSTer's disks directly, and at its shares from a child process. Each folder is read once in a pass. */
export function misterDisks(world: World): Disks {
  const list = async (folder: string): Promise<string[]> => {
    const share = resolveLocally(folder, world.mounts).blocked;
    if (!share) return namesIn(folder);
    const key = `${share.id} ${share.path}`;
    if (performance.now() - (silentAt.get(key) ?? -Infinity) < LEAVE_ALONE_MS) {
      throw new AlcoveError('timeout', `${share.path} gives no answer`, { remedy: 'Check the disk or the share.' });
    }
    try {
      return await runJob<string[]>('names-in', folder, { subject: share.path, stallMs: PATIENCE_MS });
    } catch (error) {
      if (codeOf(error) === 'timeout') silentAt.set(key, performance.now());
      throw error;
    }
  };
  return {
    misterRoot: world.places.misterRoot,
    namesIn: (folder) => world.once(`names in ${folder}`, () => list(folder)),
    isFolder: async (path) => (await world.probe(path)).type === 'dir',
  };
}
