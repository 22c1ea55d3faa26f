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
import { probeMachine } from '../machine/probe.ts';

export const PASS_LOCK = 'pass';

/** Of each sort, so that hashing disks keeps no import waiting. */
const AT_ONCE = 4;

/** Says that a process is in a part's long step. */
export interface Busy {
  pid: number;
  action: string;
  /** In seconds since the boot. */
  since: number;
}

export function busyWith(paths: Paths, part: Part): Busy | undefined {
  const busy = readNote<Busy>(paths, `busy-${part.id}`);
  return busy && isRunning(busy.pid) ? busy : undefined;
}

interface Running {
  part: Part;
  abort: AbortController;
  ended: Promise<void>;
}

/** The scans and imports that this process has under way. Each holds its part's lock, and not the pass lock. */
export class LongSteps {
  /** How many have ended so far. */
  ended = 0;
  readonly #places: Paths;
  readonly #listener: Listener;
  readonly #onEnd?: () => void;
  readonly #running = new Map<string, Running>();

  constructor(paths: Paths, listener: Listener, onEnd?: () => void) {
    this.#onEnd = onEnd;
    this.#places = paths;
    this.#listener = listener;
  }

  /** One promise for each step, which never rejects. */
  get endings(): Promise<void>[] {
    return [...this.#running.values()].map(({ ended }) => ended);
  }

  /** The ids of the parts. */
  get parts(): Set<string> {
    return new Set(this.#running.keys());
  }

  /**
   * Called under the pass lock, so that no other process can commit between what was seen and the taking of the part's lock.
   * `conclude` is given the outcome before that lock is let go.
   */
  async start(
    plan: PartPlan,
    step: Step,
    conclude: (outcome: Promise<void>) => Promise<void>,
  ): Promise<'started' | 'queued' | 'busy'> {
    const { part, seen, intent } = plan;
    const paths = this.#places;
    if ([...this.#running.values()].filter((other) => other.part.driver.sort === part.driver.sort).length >= AT_ONCE)
      return 'queued';
    const release = await tryLock(paths, part.id);
    if (!release) return 'busy';
    const abort = new AbortController();
    const execution: Execution = {
      paths,
      intent,
      signal: abort.signal,
      onProgress: (progress) => this.#listener.progress?.(part.owner, progress),
      commit: (write) =>
        withLock(paths, PASS_LOCK, async () => {
          if (await isStillWanted(paths, part)) return write();
          throw new AlcoveError('superseded', 'the manifest changed during the scan');
        }),
    };
    const run = async (): Promise<void> => {
      try {
        writeNote(paths, `busy-${part.id}`, { pid: process.pid, action: step.action, since: uptime() } satisfies Busy);
        await part.driver.execute(part, step, seen, execution);
      } finally {
        this.#listener.progress?.(part.owner, undefined);
        writeNote(paths, `busy-${part.id}`, undefined);
      }
    };
    const ended = conclude(run())
      .finally(release)
      .finally(() => {
        this.#running.delete(part.id);
        this.ended++;
        this.#onEnd?.();
      });
    this.#running.set(part.id, { part, abort, ended });
    return 'started';
  }

  /** Ends the steps whose parts are no longer wanted as they were. */
  async dropUnwanted(): Promise<void> {
    for (const { part, abort } of this.#running.values()) if (!(await isStillWanted(this.#places, part))) abort.abort();
  }

  async abortAll(): Promise<void> {
    for (const { abort } of this.#running.values()) abort.abort();
    await Promise.all(this.endings);
  }
}

async function isStillWanted(paths: Paths, part: Part): Promise<boolean> {
  const inventory = readInventory(paths);
  const record = recordsOf(inventory).find((each) => sameResource(each, part.owner));
  if (!record || record.leaving || record.suspend) return false;
  const { parts } = await expand(record, declaredResourcesOf(paths, inventory), probeMachine(paths));
  return parts.some(({ id, spec }) => id === part.id && digest(spec) === digest(part.spec));
}
