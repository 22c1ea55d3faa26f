import { AlcoveError, codeOf } from '../base/error.ts';

const SLOT = 'alcove.limited';

/** Runs blocking work, and throws `timeout` if it lasts too long. Only a script's watchdog can stop a regex. */
export function withTimeLimit<T>(ms: number, work: () => T): T {
  const slots = globalThis as Record<symbol, unknown>;
  slots[Symbol.for(SLOT)] = work;
  try {
    const timeout = Math.max(1, Math.ceil(ms));
    return process
      .getBuiltinModule('node:vm')
      .runInThisContext(`globalThis[Symbol.for('${SLOT}')]()`, { timeout }) as T;
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw patternTimeout();
  } finally {
    delete slots[Symbol.for(SLOT)];
  }
}

export function patternTimeout(): AlcoveError {
  return new AlcoveError('timeout', 'the pattern takes too long to match, and was stopped', {
    remedy: 'Simplify it: a repeat inside a repeat, such as (a+)+, can run for ever.',
  });
}
