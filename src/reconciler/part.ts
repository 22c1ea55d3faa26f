import { digest } from '../base/digest.ts';
import type { Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { OnProgress } from '../base/progress.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import type { MachineProbe } from './machine/probe.ts';

export type PartSort = 'index' | 'facets' | 'mount' | 'link';

/** One thing that a resource wants to exist. The reconciler knows parts, and nothing of kinds. */
export interface Part<Spec = unknown, Observed = unknown> {
  /** Stable, and safe as a file name. */
  id: string;
  owner: ResourceRef;
  driver: Driver<Spec, Observed>;
  /** Plain JSON. */
  spec: Spec;
  /** Resources whose index or facets must be usable before this part takes a step. */
  needs: ResourceRef[];
  /** Resources whose index or facets this part shows, so that it is reloaded when they change. */
  follows: ResourceRef[];
  /** Files whose change should start a pass of `watch`. They need not exist. */
  watch: string[];
}

/** What is wanted of a part in this pass. */
export type Intent =
  /** Match the spec. `renamedFrom` is set only while that name is not declared. A costly look that was taken after `seenSince`, by `performance.now()`, may stand. */
  | { goal: 'keep'; renamedFrom?: string; force?: boolean; seenSince?: number }
  /** `alcove update`: rebuild now. `named` is false when the user gave no names. */
  | { goal: 'update'; named: boolean; force: boolean; source?: string }
  /** `alcove down`: end processes and mounts, keep all data. */
  | { goal: 'stop' }
  /** No longer declared: stop, and drop what can be rebuilt. What can't is left to `purgeIndexes`. With `ownerStays`, just this part has gone. */
  | { goal: 'remove'; ownerStays?: boolean };

export interface Step {
  sign: '+' | '~' | '-';
  /** One word: `index`, `mount`, `reload`. */
  action: string;
  reason: string;
  /** Reads users' disks: runs outside the pass lock, under the part's own, and ends with `Execution.commit`. */
  long?: boolean;
}

/** A reason that the planner replaces by what changed in the manifest, where it knows. */
export const SPEC_CHANGED = 'its settings changed';

export type State = 'ready' | 'offline' | 'waiting' | 'stopped' | 'suspended' | 'orphaned' | 'failed';

/** How a part is now, and what to do about it. It serves `plan`, `apply` and `status` alike. */
export interface Verdict {
  /** In order. After a long step the part is observed and planned afresh. */
  steps: Step[];
  /** `waiting` and `offline` with no steps make a `wait` line in the plan; `failed` with no steps is an error. */
  state: State;
  detail: string;
  warnings?: string[];
  /** Why it is `failed`, with the remedy. */
  problem?: Problem;
  /** Whether parts that need this one can go ahead. Default: `state` is `ready`. */
  usable?: boolean;
  /** The steps want what another part holds, and fail with `problem` unless that one lets go in the same pass. */
  heldBy?: { id: string; problem: Problem };
  /** In how many milliseconds to look again even if nothing happens. */
  dueIn?: number;
  mount?: string;
  pid?: number;
  entries?: number;
}

export interface Execution {
  paths: Paths;
  intent: Intent;
  onProgress: OnProgress;
  /** Aborted when a long step is no longer wanted. */
  signal: AbortSignal;
  /** Ends a long step: runs `write` under the pass lock if the part's spec is still the wanted one, else throws `superseded`. */
  commit<T>(write: () => Promise<T> | T): Promise<T>;
}

/** Looks after one sort of part. A throw from any method fails that part alone. */
export interface Driver<Spec, Observed> {
  sort: PartSort;
  /** Looks afresh, quickly, and writes nothing. Users' paths may hang: reach them only through `world.probe` or a job. */
  observe(part: Part<Spec, Observed>, machine: MachineProbe, intent: Intent): Promise<Observed> | Observed;
  /** Pure. Once its steps have run, the same intent (but for `update`) must give no more. */
  plan(part: Part<Spec, Observed>, seen: Observed, intent: Intent): Verdict;
  /** Lets go of what another part may want, such as a mount point. Called for every step of a pass before any is taken. */
  release?(part: Part<Spec, Observed>, step: Step, seen: Observed, paths: Paths): Promise<void>;
  /** Takes one step. Being killed at any point leaves the old state or the new. */
  execute(part: Part<Spec, Observed>, step: Step, seen: Observed, execution: Execution): Promise<void> | void;
}

/** Whether a part is a running process, rather than stored data. */
export function hasWorker({ driver }: Part): boolean {
  return driver.sort === 'mount' || driver.sort === 'link';
}

/** `key` tells apart the parts of one sort that a resource has. */
export function partId({ kind, name }: ResourceRef, sort: PartSort, key = ''): string {
  return digest([kind, name, sort, key]);
}

export function makePart<Spec, Observed>(
  { kind, name }: ResourceRef,
  driver: Driver<Spec, Observed>,
  spec: Spec,
  {
    key,
    needs = [],
    follows = [],
    watch = [],
  }: Partial<Pick<Part, 'needs' | 'follows' | 'watch'>> & { key?: string } = {},
): Part<Spec, Observed> {
  const owner = { kind, name };
  return { id: partId(owner, driver.sort, key), owner, driver, spec, needs, follows, watch };
}
