// Kills a process at a chosen step. test/faults/fixtures/die-at-step.cjs says what a step is.
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { countTrials, IS_SOAK, SEED } from './soak.js';
import { assert } from './test.js';

const PRELOAD = join(import.meta.dirname, '../faults/fixtures/die-at-step.cjs');

/** The time-out of a test that calls `tryKills`. */
export const KILLS_TIMEOUT = IS_SOAK || process.env.KILLS ? 3_600_000 : 180_000;

/**
 * The environment in which a command, or its job or worker, dies at `step`. At step 0 nothing dies. With `within`, a regex,
 * only calls on the paths that it matches are steps. With `alone`, the death of a job or a worker spares the command.
 */
export function dyingAt(box, step, { within, alone = false } = {}) {
  fs.rmSync(box.path('steps.died'), { force: true });
  return {
    NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`,
    STEPS: box.write('steps'),
    STEPS_IN: within?.source,
    DIE_AT: step,
    DIE: alone ? 'caller' : 'command',
  };
}

/** A line for each step since `dyingAt`. It starts with the id of the process. */
export function stepsTaken(box) {
  return fs.readFileSync(box.path('steps'), 'utf8').split('\n').filter(Boolean);
}

export function hasDied(box) {
  return fs.existsSync(box.path('steps.died'));
}

/** The numbers of the steps since `dyingAt`. */
export function stepNumbers(box) {
  return stepsTaken(box).map((_line, at) => at + 1);
}

/**
 * Runs `trial(step)`, which kills at that step and checks what is left. The soak tries all of `steps`, and `npm test` a few.
 * KILLS=N tries that many in either.
 */
export async function tryKills(box, name, steps, trial, { few = 2 } = {}) {
  assert.ok(steps.length > 0, `${name} took no step`);
  const wanted = Number(process.env.KILLS) || (IS_SOAK ? Infinity : few);
  const length = Math.min(wanted, steps.length);
  const [chosen] = fc.sample(fc.subarray(steps, { minLength: length, maxLength: length }), { seed: SEED, numRuns: 1 });
  const failures = [];
  let survived = 0;
  for (const step of chosen) {
    try {
      await trial(step);
      // Where several processes work at once, a run may have fewer steps than the one that was counted.
      if (hasDied(box)) survived++;
    } catch (error) {
      failures.push(`step ${step} (${stepsTaken(box)[step - 1]}): ${error.message}`);
    }
  }
  countTrials('Kills survived', survived, `${name}, which has ${steps.length} steps`);
  if (failures.length > 0) assert.fail(failures.join('\n\n'));
  assert.ok(survived > 0, `${name} was never killed`);
}
