import { digest } from '../../base/digest.ts';
import type { Problem } from '../../base/error.ts';
import type { RetryPolicy } from '../pass/execute.ts';
import type { Part, Step } from '../part.ts';

const FIRST_MS = 500;
const LONGEST_MS = { quick: 60_000, long: 30 * 60_000 };

/** A part that is mended this often in ten seconds breaks as soon as it is mended, and is slowed down. */
const RESTLESS = 8;

interface History {
  specHash: string;
  failures: number;
  notBefore: number;
  mended: number[];
}

/** Retries each part for ever, by itself, with a pause that doubles up to a cap. A new spec starts afresh. */
export class BackOff implements RetryPolicy {
  readonly #parts = new Map<string, History>();
  readonly #now: () => number;
  readonly #wake: (inMs: number) => void;

  /** `now` is a clock that never jumps. `wake` asks for a pass. */
  constructor(now: () => number, wake: (inMs: number) => void) {
    this.#now = now;
    this.#wake = wake;
  }

  allows(part: Part): boolean {
    const pause = this.#historyOf(part).notBefore - this.#now();
    if (pause > 0) this.#wake(pause);
    return pause <= 0;
  }

  ended(part: Part, step: Pick<Step, 'sign' | 'long'>, problem: Problem | undefined): void {
    const history = this.#historyOf(part);
    const now = this.#now();
    history.failures = problem ? history.failures + 1 : 0;
    history.mended = [...history.mended.filter((at) => now - at < 10_000), ...(step.sign === '~' ? [now] : [])];
    const pause = Math.min(FIRST_MS * 2 ** (history.failures - 1), LONGEST_MS[step.long ? 'long' : 'quick']);
    history.notBefore = now + (problem ? pause : history.mended.length > RESTLESS ? FIRST_MS : 0);
    this.#parts.set(part.id, history);
  }

  /** Lets these parts, or all, be tried at once: something that they read has changed. */
  resetBackOff(parts?: Part[]): void {
    for (const id of parts?.map((part) => part.id) ?? [...this.#parts.keys()]) {
      if (this.#parts.get(id)?.failures) this.#parts.delete(id);
    }
  }

  #historyOf({ id, spec }: Part): History {
    const known = this.#parts.get(id);
    const specHash = digest(spec);
    return known?.specHash === specHash ? known : { specHash, failures: 0, notBefore: 0, mended: [] };
  }
}
