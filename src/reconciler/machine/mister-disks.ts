import { codeOf } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { namesIn } from '../../indexers/names-in.ts';
import type { Disks } from '../../mister/games-folders.ts';
import { runJob } from '../../workers/run-job.ts';
import type { MachineProbe } from './probe.ts';

const TIMEOUT_MS = 5000;
/** A share that gave no answer is left alone for this long, so that it does not slow every core switch. */
const LEAVE_ALONE_MS = 60_000;

/** When each share last timed out, by its mount id and path. */
const silentAt = new Map<string, number>();

/** Looks at a MiSTer's disks directly, and at its shares from a child process. Each folder is read once in a pass. */
export function misterDisks(machine: MachineProbe): Disks {
  const silent = new Set<string>();
  const unlessSilent = async <T>(path: string, look: (share?: string) => Promise<T> | T): Promise<T | undefined> => {
    const share = resolveLocally(path, machine.mounts).blocked;
    if (!share) return look();
    const key = `${share.id} ${share.path}`;
    const sinceTimeout = performance.now() - (silentAt.get(key) ?? -Infinity);
    try {
      if (sinceTimeout > LEAVE_ALONE_MS) return await look(share.path);
    } catch (error) {
      if (codeOf(error) !== 'timeout') throw error;
      silentAt.set(key, performance.now());
    }
    silent.add(share.path);
    return undefined;
  };
  const list = (folder: string, subject?: string): Promise<string[]> | string[] =>
    machine.once(`names in ${folder}`, () =>
      subject ? runJob('names-in', folder, { subject, stallMs: TIMEOUT_MS, signal: machine.signal }) : namesIn(folder),
    );
  return {
    misterRoot: machine.paths.misterRoot,
    silent,
    namesIn: async (folder) => (await unlessSilent(folder, (share) => list(folder, share))) ?? [],
    isFolder: async (path) => (await unlessSilent(path, () => machine.probe(path)))?.type === 'dir',
  };
}
