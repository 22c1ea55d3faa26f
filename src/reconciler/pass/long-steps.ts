// A scan can take hours, so it runs outside the pass lock. It takes that lock again only to commit its result.
import { uptime } from 'node:os';
import { digest } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { isRunning } from '../../base/processes.ts';
import { sameResource } from '../../base/resource-ref.ts';
import { readInventory } from '../../store/inventory.ts';
import { tryLock, withLock } from '../../store/lock.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import { expand } from '../desired/expand.ts';
import type { Execution, Part, Step } from '../part.ts';
import type { PartPlan } from './plan.ts';
import { recordsOf, declaredResourcesOf } from '../desired/records.ts';
import type { Listener } from '../report.ts';
import type { Rescan } from '../rescan.ts';
import { probeMachine } from '../machine/probe.ts';

/** The lock of whoever changes the inventory, an index's head or the mounts. */
export const PASS_LOCK = 'pass';

/** The limit is for each sort of part, so that a quick import does not wait for disks to be hashed. */
const MAX_RUNNING = 4;

/** A runtime note that says which process is running a part's long step. */
export interface Busy {
  pid: number;
  action: string;
  /** In seconds since the boot. */
  since: number;
}

function busyNote(part: Part): string {
  return `busy-${part.id}`;
}

export function busyWith(paths: Paths, part: Part): Busy | undefined {
  const busy = readNote<Busy>(paths, busyNote(part));
  return busy && isRunning(busy.pid) ? busy : undefined;
}

/** Whoever waits for a part's lock asks again sooner than this. */
export const ASKING_LASTS_MS = 2500;

/** Asks a step that `yields` to give up a part's lock. */
export function askForLock(paths: Paths, partId: string): void {
  writeNote(paths, `wanted-${partId}`, Math.floor(uptime()));
}

export function isLockWanted(paths: Paths, partId: string): boolean {
  const askedAt = readNote<number>(paths, `wanted-${partId}`);
  return askedAt !== undefined && (uptime() - askedAt) * 1000 < ASKING_LASTS_MS;
}

interface Running {
  part: Part;
  yields?: boolean;
  abort: () => void;
  ended: Promise<unknown>;
}

/** The scans and imports that this process is running. Each holds its part's lock, and not the pass lock. */
export class LongSteps {
  /** How many have ended so far. */
  ended = 0;
  readonly #paths: Paths;
  readonly #listener: Listener;
  readonly #onEnd?: () => void;
  readonly #running = new Map<string, Running>();

  constructor(paths: Paths, listener: Listener, onEnd?: () => void) {
    this.#onEnd = onEnd;
    this.#paths = paths;
    this.#listener = listener;
  }

  /** A promise for each running step. It resolves when the step ends, even if the step fails. */
  get endings(): Promise<unknown>[] {
    return [...this.#running.values()].map(({ ended }) => ended);
  }

  /** The ids of the parts whose step is running. */
  get parts(): Set<string> {
    return new Set(this.#running.keys());
  }

  /**
   * Starts a step and returns at once. It must be called under the pass lock, so that no other process can commit between
   * the observation and the taking of the part's lock. `runAndReport` runs while the part's lock is held.
   *
   * Returns `queued` if too many steps are running, and `busy` if another process has the part's lock.
   */
  async start(
    plan: PartPlan,
    step: Step,
    runAndReport: (work: () => Promise<Rescan | void>) => Promise<unknown>,
  ): Promise<'started' | 'queued' | 'busy'> {
    const { part } = plan;
    const ofSameSort = [...this.#running.values()].filter((other) => other.part.driver.sort === part.driver.sort);
    // Steps that can wait are counted apart, or four scrubs would hold up every scan for hours.
    const rivals = ofSameSort.filter((other) => other.yields === step.yields);
    if (rivals.length >= MAX_RUNNING) return 'queued';
    const releaseLock = await tryLock(this.#paths, part.id);
    if (!releaseLock) {
      if (!step.yields) askForLock(this.#paths, part.id);
      return 'busy';
    }

    const controller = new AbortController();
    const abort = (): void => controller.abort(new AlcoveError('cancelled', 'stopped before it was done'));
    const ended = runAndReport(() => this.#run(plan, step, controller.signal))
      .finally(releaseLock)
      .finally(() => {
        this.#running.delete(part.id);
        this.ended++;
        this.#onEnd?.();
      });
    this.#running.set(part.id, { part, yields: step.yields, abort, ended });
    return 'started';
  }

  /** Aborts the steps of parts that are no longer declared, or whose spec has changed. */
  async dropUnwanted(): Promise<void> {
    for (const { part, abort } of this.#running.values()) {
      if (!(await isStillWanted(this.#paths, part))) abort();
    }
  }

  async abortAll(): Promise<void> {
    for (const { abort } of this.#running.values()) abort();
    await Promise.all(this.endings);
  }

  async #run({ part, observation, intent }: PartPlan, step: Step, signal: AbortSignal): Promise<Rescan | void> {
    const paths = this.#paths;
    const writeIfWanted = async <T>(write: () => Promise<T> | T): Promise<T> => {
      if (await isStillWanted(paths, part)) return write();
      throw new AlcoveError('superseded', 'the manifest changed during the scan');
    };
    const execution: Execution = {
      paths,
      intent,
      signal,
      onProgress: (progress) => this.#listener.progress?.(part.owner, progress),
      commit: (write) => withLock(paths, PASS_LOCK, () => writeIfWanted(write), signal),
    };
    try {
      writeNote(paths, busyNote(part), { pid: process.pid, action: step.action, since: uptime() } satisfies Busy);
      return await part.driver.execute(part, step, observation, execution);
    } finally {
      this.#listener.progress?.(part.owner, undefined);
      writeNote(paths, busyNote(part), undefined);
    }
  }
}

async function isStillWanted(paths: Paths, part: Part): Promise<boolean> {
  const inventory = readInventory(paths);
  const record = recordsOf(inventory).find((each) => sameResource(each, part.owner));
  if (!record || record.leaving || record.suspend) return false;
  const { parts } = await expand(record, declaredResourcesOf(paths, inventory), probeMachine(paths));
  return parts.some(({ id, spec }) => id === part.id && digest(spec) === digest(part.spec));
}
