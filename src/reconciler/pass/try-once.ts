import type { Problem } from '../../base/error.ts';
import { hasWorker, type Part, type Step } from '../part.ts';
import type { RetryPolicy } from './execute.ts';

/** A view may be reloaded many times, because it may follow several scans that end at different times. */
const MAX_RELOADS = 50;

/** The retry policy of a command that must come to an end. No step is taken twice, and a part that fails is left alone. */
export class TryOnce implements RetryPolicy {
  /** The ids of the parts whose long step has succeeded. */
  readonly rebuilt = new Set<string>();
  /** Whether an index or an import was rebuilt, renamed or removed. */
  hasChangedData = false;
  readonly #failed = new Set<string>();
  readonly #attempts = new Map<string, number>();

  allows(part: Part, step: Step): boolean {
    // If a view is stale again right after a reload, with no scan in between, further reloads will not help.
    // The same goes for the other steps that may repeat.
    const mayRepeat = step.role === 'reload' || step.mayRepeat;
    const limit = mayRepeat ? Math.min(2 + this.rebuilt.size, MAX_RELOADS) : 1;
    return !this.#failed.has(part.id) && this.#attemptsAt(part, step) < limit;
  }

  ended(part: Part, step: Step, problem: Problem | undefined): void {
    this.#attempts.set(keyOf(part, step), this.#attemptsAt(part, step) + 1);
    if (problem) {
      this.#failed.add(part.id);
      return;
    }
    if (!hasWorker(part)) this.hasChangedData = true;
    if (step.long) this.rebuilt.add(part.id);
  }

  #attemptsAt(part: Part, step: Step): number {
    return this.#attempts.get(keyOf(part, step)) ?? 0;
  }
}

function keyOf(part: Part, step: Step): string {
  return `${part.id} ${step.action}`;
}
