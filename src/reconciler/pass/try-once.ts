import type { Problem } from '../../base/error.ts';
import type { RetryPolicy } from './execute.ts';
import { hasWorker, type Part, type Step } from '../part.ts';

/** A view may follow several scans that end at different times. */
const MOST_RELOADS = 50;

/** For a command that runs to an end: no step twice, and nothing more for a part that has failed. */
export class TryOnce implements RetryPolicy {
  /** The ids of the parts whose long step has ended. */
  readonly rebuilt = new Set<string>();
  /** Whether an index or an import was rebuilt, renamed or removed. */
  hasChangedData = false;
  readonly #failed = new Set<string>();
  readonly #taken = new Map<string, number>();

  allows({ id }: Part, { action }: Step): boolean {
    // A view that is stale again at once, with no scan between, would be so for ever.
    const most = action === 'reload' ? Math.min(2 + this.rebuilt.size, MOST_RELOADS) : 1;
    return !this.#failed.has(id) && (this.#taken.get(`${id} ${action}`) ?? 0) < most;
  }

  ended(part: Part, { action, long }: Step, problem: Problem | undefined): void {
    const { id } = part;
    this.hasChangedData ||= !hasWorker(part) && !problem;
    this.#taken.set(`${id} ${action}`, (this.#taken.get(`${id} ${action}`) ?? 0) + 1);
    if (problem) this.#failed.add(id);
    else if (long) this.rebuilt.add(id);
  }
}
