import { type Mount, readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { PathFacts } from '../../indexers/path-facts.ts';
import { probePath } from '../../workers/probe.ts';

/** Clocks of two machines may differ by this much. A scan that is dated further ahead shows that a clock was wrong. */
export const CLOCK_SLACK_MS = 60_000;

/** How the drivers of one pass look at the machine. */
export interface MachineProbe {
  paths: Paths;
  /** Milliseconds since 1970. The clock may be wrong, and may jump either way. */
  now: number;
  mounts: Mount[];
  /** Aborted when nobody waits for the observation any more. Pass it to jobs. */
  signal?: AbortSignal;
  /** Looks at a user's path without hanging, following links. Throws `timeout` if it lies on a share that does not answer. */
  probe(path: string): Promise<PathFacts>;
  /** Runs `look` once in this pass, however many parts ask. */
  once<T>(key: string, look: () => T): T;
}

export function probeMachine(paths: Paths, signal?: AbortSignal): MachineProbe {
  const results = new Map<string, unknown>();
  const once = <T>(key: string, look: () => T): T => {
    if (!results.has(key)) results.set(key, look());
    return results.get(key) as T;
  };
  const mounts = readMountTable();
  return {
    paths,
    now: Date.now(),
    mounts,
    signal,
    once,
    probe: (path) => once(`probe ${path}`, () => probePath(path, mounts)),
  };
}
