// The kill trial of a write whose result a test can look at directly.
import { isDeepStrictEqual } from 'node:util';
import { dyingAt, hasDied, KILLS_TIMEOUT, stepNumbers, tryKills } from '../support/kills.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';
import { savePoint } from './collection.js';

/** A `write` for a command that ends by itself. */
export const command =
  (box, args, code = 0) =>
  (env) =>
    box.alcove(args, { env, code: env ? 'any' : code });

/** Runs a command that would go on for ever, until `isDone(child)` or until it is killed at its step. */
export async function runUntil(box, args, env, isDone) {
  const child = box.start(process.execPath, [ALCOVE, ...args], { env });
  await box.until(async () => (env && hasDied(box)) || (await isDone(child)));
  child.kill();
  await child.done;
}

/**
 * `arrange(box)` sets the trial up, and gives:
 *
 * - `folders`, which hold all that is written;
 * - `write(env)`, which runs the command. With `env` it may be killed, and without it must succeed;
 * - `look()`, which gives an object. After a kill, each of its values must be the old or the new;
 * - perhaps `within`, a regex for the paths whose calls are steps.
 */
export function testWrite(name, arrange, options) {
  test(
    `${name} that is killed at any step leaves what was there or what was meant, and the next run finishes`,
    async (box) => {
      const { folders, write, look, within } = await arrange(box);
      const restore = await savePoint(box, folders);
      async function writeAndEnd(env) {
        await write(env);
        await box.until(() => box.processes().length === 0);
        return look();
      }
      const before = await look();
      const after = await writeAndEnd(dyingAt(box, 0, { within }));
      assert.notDeepEqual(after, before);

      async function trial(step) {
        await restore();
        const now = await writeAndEnd(dyingAt(box, step, { within }));
        for (const key of Object.keys({ ...before, ...now })) {
          const isOldOrNew = [before[key], after[key]].some((known) => isDeepStrictEqual(now[key], known));
          assert.ok(isOldOrNew, `${key} is ${JSON.stringify(now[key])}`);
        }
        assert.deepEqual(await writeAndEnd(), after);
        const { stdout } = await box.run('find', ['-H', ...folders, '-name', '.alcove-*.tmp*'], { code: 'any' });
        assert.equal(stdout, '');
      }
      await tryKills(box, name, stepNumbers(box), trial, { few: 1 });
    },
    { timeout: KILLS_TIMEOUT, ...options },
  );
}
