import { type Mount, readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { PathFacts } from '../../indexers/path-facts.ts';
import { probePath } from '../../workers/probe.ts';

/** What one pass sees of the machine. */
export interface MachineProbe {
  paths: Paths;
  /** Milliseconds since 1970. The clock may be wrong, and may jump either way. */
  now: number;
  mounts: Mount[];
  /** Looks at a user's path without hanging, following links. Throws `timeout` if it lies on a share that does not answer. */
  probe(path: string): Promise<PathFacts>;
  /** Runs `look` once in this pass, however many parts ask. */
  once<T>(key: string, look: () => T): T;
}

export function probeMachine(paths: Paths): MachineProbe {
  const known = new Map<string, unknown>();
  const once = <T>(key: string, look: () => T): T => (known.has(key) ? known : known.set(key, look())).get(key) as T;
  const mounts = readMountTable();
  return {
    paths,
    now: Date.now(),
    mounts,
    once,
    probe: (path) => once(`probe ${path}`, () => probePath(path, mounts)),
  };
}
