// The contract between the reconciler and the things that it looks after. A resource expands into parts, and each part
// has a driver. The reconciler knows parts and drivers, and nothing about kinds.
import { digest } from '../base/digest.ts';
import { AlcoveError, type Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { OnProgress } from '../base/progress.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import type { PolicyStatus } from '../indexers/copies/policy.ts';
import type { MachineProbe } from './machine/probe.ts';
import type { Rescan } from './rescan.ts';

/** `index` and `facets` are stored data. `mount` and `link` are served by a worker process. `copies` are files on users' disks. */
export type PartSort = 'index' | 'facets' | 'copies' | 'mount' | 'link';

/** One thing that must exist for a resource to work. */
export interface Part<Spec = unknown, Observation = unknown> {
  /** The same in every run, and safe as a file name. */
  id: string;
  owner: ResourceRef;
  driver: Driver<Spec, Observation>;
  /** Plain JSON. */
  spec: Spec;
  /** Resources whose index or facets must exist before this part takes a step. */
  needs: ResourceRef[];
  /** Resources whose index or facets this part shows. It is reloaded when they change. */
  follows: ResourceRef[];
  /** Files whose change should start a pass of `watch`. They need not exist. */
  watch: string[];
}

/** The files of one catalog that `update --rehash` reads again. Paths are spelled as in the scan, and `''` is all of it. */
export interface Rehash {
  name: string;
  /** What the user typed in full. */
  paths: string[];
  /** What a wildcard chose. */
  matched: string[];
}

/** What a pass wants of a part. */
export type Intent =
  /** Make the part match its spec. */
  | {
      goal: 'keep';
      /** The resource's former name, if no other resource uses that name now. */
      renamedFrom?: string;
      force?: boolean;
      /** A slow observation may be reused if it was made after this time, by `performance.now()`. */
      observedSince?: number;
      /** The pass is one of `watch`, so it may start work for which nobody would wait. */
      background?: true;
    }
  /** `alcove update`: rebuild it now. `named` is false when the user gave no names. */
  | { goal: 'update'; named: boolean; force: boolean; source?: string; rehash?: Rehash[] }
  /** `alcove down`: end its process and its mount, and keep all data. */
  | { goal: 'stop' }
  /** Stop it, and delete the data that can be rebuilt. With `ownerStays`, the resource is still declared. */
  | { goal: 'remove'; ownerStays?: boolean };

/** Whether the part is to be stopped or removed. */
export function isEnding({ goal }: Intent): boolean {
  return goal === 'stop' || goal === 'remove';
}

/** What a step means to the reconciler. The reconciler decides by the role, and only prints the action. */
export type StepRole =
  /** Starts a worker, or replaces the one that runs. */
  | 'start'
  /** Refreshes a running worker. Its mount stays in place. */
  | 'reload'
  | 'stop'
  /** Scans, imports or exports data. */
  | 'build'
  /** Takes over the data of the resource's former name. */
  | 'rename'
  /** Corrects the store's own records after a crash or damage. */
  | 'repair'
  /** Records a description or a setting. This does not count as progress for a resource that waits. */
  | 'describe'
  /** Deletes data that can be rebuilt. */
  | 'delete'
  /** Drops the record of something that has no data. */
  | 'forget'
  /** Drops the record of something whose data is kept. */
  | 'orphan';

/** Why a step is needed. */
export interface Cause {
  reason: string;
  /** The driver knows only that the spec has changed. The planner replaces `reason` with the edit, if it knows that. */
  specChanged?: true;
}

export const CHANGED_SPEC: Cause = { reason: 'its settings changed', specChanged: true };

export interface Step<Action extends string = string> extends Cause {
  role: StepRole;
  /** The sign and the word that users see: `+ index`, `~ reload`, `- unmount`. */
  sign: '+' | '~' | '-';
  action: Action;
  /** It reads users' disks. So it runs outside the pass lock, under its part's lock, and ends with `Execution.commit`. */
  long?: boolean;
  /** A long step that can wait. It never asks another for its part's lock, and stops when it is asked itself. */
  yields?: boolean;
  /** It brings something up to date with scans, so one command may need it again after each of them. */
  mayRepeat?: boolean;
  /** Earlier failures are no reason to wait once this has changed, as when a disk is connected anew. */
  occasion?: string;
  /** Another part is mounted where this step wants to mount. Unless that part leaves, the step fails with `problem`. */
  occupant?: { partId: string; problem: Problem };
}

export type State = 'ready' | 'offline' | 'waiting' | 'stopped' | 'suspended' | 'orphaned' | 'failed';

/** How a part is now. This is what `alcove status` shows. */
export interface PartStatus {
  state: State;
  detail: string;
  warnings?: string[];
  mount?: string;
  pid?: number;
  entries?: number;
  /** For a catalog: how many files have rotted, how many `verify` could not read, and how many folders a scan could not see. */
  rotted?: number;
  unreadable?: number;
  unseen?: number;
  /** For a copy policy. */
  policy?: PolicyStatus;
}

/** A driver's opinion of one part, taken alone. `pass/fate.ts` decides whether the steps are taken. */
export interface Verdict<Action extends string = string> extends PartStatus {
  /** What would fulfil the intent, in order. After a long step, the part is observed and planned again. */
  steps: Step<Action>[];
  /** Why the state is `failed`, with the remedy. */
  problem?: Problem;
  /** In how many milliseconds the part should be observed again, even if nothing happens. */
  dueIn?: number;
  /** More paths for `watch`, which only the running part knows. One that ends in `/` stands for the names in that folder. */
  watch?: string[];
}

/** The status of a part that has this problem. */
export function failedWith(problem: Problem): Verdict<never> {
  return { steps: [], state: 'failed', detail: problem.message, problem };
}

/** What a driver is given in order to take a step. */
export interface Execution {
  paths: Paths;
  intent: Intent;
  onProgress: OnProgress;
  /** Aborted when a long step is no longer wanted. */
  signal: AbortSignal;
  /** Ends a long step. It runs `write` under the pass lock if the spec is still wanted, and otherwise throws `superseded`. */
  commit<T>(write: () => Promise<T> | T): Promise<T>;
}

/**
 * Looks after one sort of part. If any method throws, that part fails and the others go on.
 *
 * For example, this driver would keep a text in a file of the store:
 *
 * ```ts
 * const textDriver: Driver<{ text: string }, { stored?: string }, 'write' | 'remove'> = {
 *   sort: 'facets',
 *
 *   observe: ({ id }, machine) => ({ stored: readText(machine.paths, id) }),
 *
 *   plan({ spec }, { stored }, intent) {
 *     if (intent.goal === 'remove') {
 *       const remove = { role: 'delete', sign: '-', action: 'remove', reason: 'no longer declared' } as const;
 *       return { state: 'stopped', detail: remove.reason, steps: stored === undefined ? [] : [remove] };
 *     }
 *     if (stored === spec.text) return { state: 'ready', detail: 'written', steps: [] };
 *     const write = { role: 'build', sign: '~', action: 'write', ...CHANGED_SPEC } as const;
 *     return { state: 'waiting', detail: 'not written yet', steps: [write] };
 *   },
 *
 *   execute({ id, spec }, { action }, _observation, { paths }) {
 *     if (action === 'write') writeText(paths, id, spec.text);
 *     else removeText(paths, id);
 *   },
 * };
 * ```
 *
 * `alcove plan` prints the steps, and `alcove status` prints the state and the detail. `alcove apply` takes the steps and
 * observes again, until no step is left. `parts/link.ts` is the shortest real driver.
 */
export interface Driver<Spec, Observation, Action extends string = string> {
  sort: PartSort;
  /** Looks at the part quickly, and writes nothing. Users' paths may hang, so use `machine.probe` or a job for those. */
  observe(part: Part<Spec, Observation>, machine: MachineProbe, intent: Intent): Promise<Observation> | Observation;
  /** A pure function. Once its steps have been taken, it must give no more for the same intent, except for `update`. */
  plan(part: Part<Spec, Observation>, observation: Observation, intent: Intent): Verdict<Action>;
  /** For stored data: whether the parts that need it can read it now. */
  hasData?(observation: Observation): boolean;
  /** Frees what another part may want, such as a mount point. A pass calls it for all parts before it takes any step. */
  release?(part: Part<Spec, Observation>, step: Step<Action>, observation: Observation, paths: Paths): Promise<void>;
  /** Takes one step. If the process is killed at any point, either the old state or the new one must be left. */
  execute(
    part: Part<Spec, Observation>,
    step: Step<Action>,
    observation: Observation,
    execution: Execution,
  ): Promise<Rescan | void> | void;
}

/** For `Driver.execute`: something that must exist, or else the step would not have been planned. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new AlcoveError('internal', `a step needs ${what}, which is not there`);
  return value;
}

/** Whether a part is a running process, rather than stored data. */
export function hasWorker({ driver }: Part): boolean {
  return driver.sort === 'mount' || driver.sort === 'link';
}

/** `key` tells the parts apart where a resource has several of one sort. */
export function partId({ kind, name }: ResourceRef, sort: PartSort, key = ''): string {
  return digest([kind, name, sort, key]);
}

export interface PartOptions extends Partial<Pick<Part, 'needs' | 'follows' | 'watch'>> {
  /** See `partId`. */
  key?: string;
}

export function makePart<Spec, Observation>(
  { kind, name }: ResourceRef,
  driver: Driver<Spec, Observation>,
  spec: Spec,
  { key, needs = [], follows = [], watch = [] }: PartOptions = {},
): Part<Spec, Observation> {
  const owner = { kind, name };
  return { id: partId(owner, driver.sort, key), owner, driver, spec, needs, follows, watch };
}
