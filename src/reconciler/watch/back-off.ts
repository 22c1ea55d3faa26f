import { digest } from '../../base/digest.ts';
import type { Problem } from '../../base/error.ts';
import type { RetryPolicy } from '../pass/execute.ts';
import type { Part, Step } from '../part.ts';

const FIRST_MS = 500;
const LONGEST_MS = { quick: 60_000, long: 30 * 60_000 };

/** A part that is repaired more often than this is flapping: it breaks as soon as it is repaired. It is slowed down. */
const FLAPPING = { repairs: 8, withinMs: 10_000 };

interface History {
  specHash: string;
  /** How many steps in a row have failed. */
  failures: number;
  notBefore: number;
  /** The times of recent repairs. */
  repairs: number[];
}

/** Retries each part for ever, independently of the others, with a pause that doubles up to a cap. A new spec or occasion starts afresh. */
export class BackOff implements RetryPolicy {
  readonly #parts = new Map<string, History>();
  readonly #now: () => number;
  readonly #wake: (inMs: number) => void;

  /** `now` is a clock that never jumps. `wake` asks for a pass. */
  constructor(now: () => number, wake: (inMs: number) => void) {
    this.#now = now;
    this.#wake = wake;
  }

  allows(part: Part, step: Pick<Step, 'occasion'> = {}): boolean {
    const pause = this.#historyOf(part, step).notBefore - this.#now();
    if (pause > 0) this.#wake(pause);
    return pause <= 0;
  }

  ended(part: Part, step: Pick<Step, 'sign' | 'long' | 'occasion'>, problem: Problem | undefined): void {
    const history = this.#historyOf(part, step);
    const now = this.#now();
    history.failures = problem ? history.failures + 1 : 0;
    history.repairs = history.repairs.filter((at) => now - at < FLAPPING.withinMs);
    if (step.sign === '~') history.repairs.push(now);
    history.notBefore = now + pauseAfter(history, step);
    this.#parts.set(part.id, history);
  }

  /** Lets these parts, or all, be tried at once: something that they read has changed. */
  resetBackOff(parts?: Part[]): void {
    for (const id of parts?.map((part) => part.id) ?? [...this.#parts.keys()]) {
      if (this.#parts.get(id)?.failures) this.#parts.delete(id);
    }
  }

  #historyOf({ id, spec }: Part, { occasion }: Pick<Step, 'occasion'>): History {
    const known = this.#parts.get(id);
    const specHash = digest([spec, occasion]);
    return known?.specHash === specHash ? known : { specHash, failures: 0, notBefore: 0, repairs: [] };
  }
}

function pauseAfter({ failures, repairs }: History, step: Pick<Step, 'long'>): number {
  if (failures === 0) return repairs.length > FLAPPING.repairs ? FIRST_MS : 0;
  return Math.min(FIRST_MS * 2 ** (failures - 1), step.long ? LONGEST_MS.long : LONGEST_MS.quick);
}
