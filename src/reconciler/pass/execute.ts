import { availableParallelism } from 'node:os';
import { type Problem, problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { appendLog } from '../../workers/logs.ts';
import { noteOutcome } from '../machine/failures.ts';
import { LongSteps } from './long-steps.ts';
import type { Execution, Part, Step } from '../part.ts';
import type { PartPlan } from './plan.ts';
import { changeOf, failureOf, type Listener } from '../report.ts';

/** Decides which steps may be tried, and hears how they went: `apply` tries each once, and `watch` backs off. */
export interface RetryPolicy {
  allows(part: Part, step: Step): boolean;
  ended(part: Part, step: Step, problem: Problem | undefined): void;
}

export interface Executed {
  /** The parts whose steps were all taken. */
  finished: Set<PartPlan>;
  /** Whether any step was tried, other than a long one. */
  acted: boolean;
  /** Parts whose long step another process has in hand. */
  busy: Part[];
}

/** Takes the steps of plans. It outlives a pass, as long steps do. */
export class Executor {
  readonly long: LongSteps;
  readonly #places: Paths;
  readonly #listener: Listener;
  readonly #pacing: RetryPolicy;

  /** `onLongEnd` is called when a long step has ended, however it went. */
  constructor(paths: Paths, listener: Listener, retryPolicy: RetryPolicy, onLongEnd?: () => void) {
    this.long = new LongSteps(paths, listener, onLongEnd);
    this.#places = paths;
    this.#listener = listener;
    this.#pacing = retryPolicy;
  }

  /** Called under the pass lock. Returns when the quick steps are done and the long ones have started. */
  async execute(parts: PartPlan[]): Promise<Executed> {
    const executed: Executed = { finished: new Set(), acted: false, busy: [] };
    const due = parts.filter(({ part, steps, later }) => steps[0] && !later && this.#pacing.allows(part, steps[0]));
    const released: PartPlan[] = [];
    await inParallel(due, async (plan) => {
      try {
        await plan.part.driver.release?.(plan.part, plan.steps[0]!, plan.seen, this.#places);
        released.push(plan);
      } catch (error) {
        executed.acted = true;
        this.#conclude(plan.part, plan.steps[0]!, problemOf(error));
      }
    });
    await inParallel(
      due.filter((plan) => released.includes(plan)),
      (plan) => this.#takeSteps(plan, executed),
    );
    return executed;
  }

  async #takeSteps(plan: PartPlan, executed: Executed): Promise<void> {
    const { part, seen, intent } = plan;
    const execution: Execution = {
      paths: this.#places,
      intent,
      signal: new AbortController().signal,
      onProgress: () => undefined,
      commit: async (write) => write(),
    };
    for (const step of plan.steps) {
      if (step.long) {
        const outcome = await this.long.start(
          plan,
          step,
          async (running) => void (await this.#attend(part, step, () => running)),
        );
        if (outcome === 'busy') executed.busy.push(part);
        return;
      }
      executed.acted = true;
      if (!(await this.#attend(part, step, () => part.driver.execute(part, step, seen, execution)))) return;
    }
    executed.finished.add(plan);
  }

  async #attend(part: Part, step: Step, work: () => Promise<void> | void): Promise<boolean> {
    let problem: Problem | undefined;
    try {
      await work();
    } catch (error) {
      problem = problemOf(error);
    }
    // Work that was overtaken has not failed: the next pass does what is wanted now.
    if (problem?.code !== 'superseded' && problem?.code !== 'cancelled') this.#conclude(part, step, problem);
    return !problem;
  }

  #conclude(part: Part, step: Step, problem: Problem | undefined): void {
    this.#pacing.ended(part, step, problem);
    if (problem) this.#listener.failed?.(failureOf(part.owner, problem));
    else this.#listener.changed?.(changeOf(part.owner, step));
    try {
      noteOutcome(this.#places, part, problem);
      appendLog(
        this.#places,
        part.owner,
        problem ? `${step.action} failed: ${sentenceOf(problem)}` : `${step.action}: ${step.reason}`,
      );
    } catch {
      // The outcome has been told; a full runtime folder must not undo the pass.
    }
  }
}

/** Enough at once to hide waiting, and not so many that a small board runs out of memory. */
async function inParallel<T>(items: T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = items.values();
  const lane = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(items.length, 4 * availableParallelism()) }, lane));
}
