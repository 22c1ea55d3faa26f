import { availableParallelism } from 'node:os';
import { type Problem, problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { appendLog } from '../../workers/logs.ts';
import { noteOutcome } from '../machine/failures.ts';
import type { Execution, Part, Step } from '../part.ts';
import { changeOf, failureOf, type Listener } from '../report.ts';
import type { Rescan } from '../rescan.ts';
import { LongSteps } from './long-steps.ts';
import type { PartPlan } from './plan.ts';

/** Decides which steps may be tried, and is told how they went. `apply` tries each step once, and `watch` backs off. */
export interface RetryPolicy {
  allows(part: Part, step: Step): boolean;
  ended(part: Part, step: Step, problem: Problem | undefined): void;
}

export interface Executed {
  /** The parts whose steps were all taken. */
  finished: Set<PartPlan>;
  /** Whether any step was tried, other than a long one. */
  acted: boolean;
  /** The parts whose long step another process is running. */
  busy: Part[];
}

/** A part whose steps are about to be taken. */
interface Task {
  plan: PartPlan;
  steps: Step[];
  firstStep: Step;
}

/** Takes the steps of plans. One executor serves many passes, because a long step outlasts the pass that starts it. */
export class Executor {
  readonly long: LongSteps;
  readonly #paths: Paths;
  readonly #listener: Listener;
  readonly #retryPolicy: RetryPolicy;

  /** `onLongEnd` is called when a long step has ended, whether it succeeded or not. */
  constructor(paths: Paths, listener: Listener, retryPolicy: RetryPolicy, onLongEnd?: () => void) {
    this.long = new LongSteps(paths, listener, onLongEnd);
    this.#paths = paths;
    this.#listener = listener;
    this.#retryPolicy = retryPolicy;
  }

  /** Called under the pass lock. Returns when the quick steps are done and the long ones have started. */
  async execute(parts: PartPlan[]): Promise<Executed> {
    const executed: Executed = { finished: new Set(), acted: false, busy: [] };
    const tasks = parts.flatMap((plan) => this.#taskOf(plan) ?? []);
    const failed = new Set<Task>();
    // All parts release first, so that one can take the mount point that another leaves.
    await inParallel(tasks, async (task) => {
      const { part, observation } = task.plan;
      try {
        await part.driver.release?.(part, task.firstStep, observation, this.#paths);
      } catch (error) {
        failed.add(task);
        executed.acted = true;
        this.#reportFailure(part, task.firstStep, problemOf(error));
      }
    });
    const released = tasks.filter((task) => !failed.has(task));
    await inParallel(released, (task) => this.#takeSteps(task, executed));
    return executed;
  }

  #taskOf(plan: PartPlan): Task | undefined {
    if (plan.fate.is !== 'act') return undefined;
    const { steps } = plan.fate;
    const [firstStep] = steps;
    return firstStep && this.#retryPolicy.allows(plan.part, firstStep) ? { plan, steps, firstStep } : undefined;
  }

  async #takeSteps({ plan, steps }: Task, executed: Executed): Promise<void> {
    const { part, observation, intent } = plan;
    // A quick step runs under the pass lock already, and is never aborted.
    const quickExecution: Execution = {
      paths: this.#paths,
      intent,
      signal: new AbortController().signal,
      onProgress: () => undefined,
      commit: async (write) => write(),
    };
    for (const step of steps) {
      if (step.long) {
        const outcome = await this.long.start(plan, step, (work) => this.#runAndReport(part, step, work));
        if (outcome === 'busy') executed.busy.push(part);
        // A later pass plans the remaining steps again.
        return;
      }
      executed.acted = true;
      const succeeded = await this.#runAndReport(part, step, () =>
        part.driver.execute(part, step, observation, quickExecution),
      );
      if (!succeeded) return;
    }
    executed.finished.add(plan);
  }

  /** Returns whether the step succeeded. */
  async #runAndReport(part: Part, step: Step, work: () => Promise<Rescan | void> | void): Promise<boolean> {
    let rescan: Rescan | void;
    try {
      rescan = await work();
    } catch (error) {
      const problem = problemOf(error);
      // Work that is no longer wanted has not failed. The next pass does what is wanted now.
      if (problem.code !== 'superseded' && problem.code !== 'cancelled') this.#reportFailure(part, step, problem);
      return false;
    }
    const change = changeOf(part.owner, step, rescan ?? undefined);
    this.#retryPolicy.ended(part, step, undefined);
    this.#listener.changed?.(change);
    this.#log(part, undefined, `${change.action}: ${change.reason}`);
    return true;
  }

  #reportFailure(part: Part, step: Step, problem: Problem): void {
    this.#retryPolicy.ended(part, step, problem);
    this.#listener.failed?.(failureOf(part.owner, problem));
    this.#log(part, problem, `${step.action} failed: ${sentenceOf(problem)}`);
  }

  /** Leaves the outcome in the runtime folder, for `alcove status` and `alcove logs`. */
  #log(part: Part, problem: Problem | undefined, line: string): void {
    try {
      noteOutcome(this.#paths, part, problem);
      appendLog(this.#paths, part.owner, line);
    } catch {
      // The listener has been told already, and a full runtime folder must not make the pass fail.
    }
  }
}

/** Runs enough items at once to hide the waiting, but not so many that a small board runs out of memory. */
async function inParallel<T>(items: T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = items.values();
  const drainQueue = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  const concurrency = Math.min(items.length, 4 * availableParallelism());
  await Promise.all(Array.from({ length: concurrency }, drainQueue));
}
