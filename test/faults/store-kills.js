// The kill trial of a command that changes the stores of collection.js. Several test files share it, so that they can
// run side by side.
import fs from 'node:fs';
import { dyingAt, KILLS_TIMEOUT, stepNumbers, tryKills } from '../support/kills.js';
import { changesOf } from '../support/machine.js';
import { SEED } from '../support/soak.js';
import { assert, test } from '../support/test.js';
import { contentsOf, litterIn, savePoint } from './collection.js';

async function dieAt(box, args, step) {
  const env = dyingAt(box, step, { alone: (step + SEED) % 3 === 0 });
  const { stderr } = await box.alcove(args, { code: 'any', env });
  assert.doesNotMatch(stderr, /\n\s+at /);
  const isJob = (pid) => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('/jobs/');
  await box.until(() => !box.processes().some(isJob));
  // A worker that lives on must not reach the step later.
  fs.appendFileSync(env.STEPS, '\n'.repeat(step));
}

async function stopAll(box) {
  if (box.processes().length + box.mounts().length > 0) await box.alcove(['down']);
  await box.until(() => box.processes().length === 0);
  assert.deepEqual([box.mounts(), fs.existsSync(box.path('mnt'))], [[], false]);
}

function assertOldOrNew(now, before, after) {
  // A catalog that is being renamed is one store under either name.
  const merged = ({ drawer, ...rest }) => ({ ...rest, ...(drawer && { disk: drawer.replaceAll('drawer:', 'disk:') }) });
  [now, before, after] = [now, before, after].map(merged);
  for (const store of Object.keys({ ...before, ...after, ...now }))
    assert.ok([before[store], after[store]].includes(now[store]), `${store} holds ${now[store]}`);
}

/** `arrange` runs once, and `prepare` before each kill. */
export function testKills(name, { args, arrange, prepare }) {
  test(
    `${name} that is killed at any step leaves each store old or new, and the next pass converges`,
    async (box) => {
      await arrange(box);
      await stopAll(box);
      const restore = await savePoint(box);
      await prepare?.(box);
      const before = await contentsOf(box);
      await dieAt(box, args, 0);
      const steps = stepNumbers(box);
      const mountPaths = () => box.mounts().map(({ path }) => path);
      const [after, mounts] = [await contentsOf(box), mountPaths()];
      assert.notDeepEqual(after, before);

      await tryKills(box, name, steps, async (step) => {
        await stopAll(box).catch(() => undefined);
        await restore();
        await prepare?.(box);
        await dieAt(box, args, step);
        assertOldOrNew(await contentsOf(box), before, after);
        await box.alcove(['apply']);
        // Only a command that edits the manifests writes in their folder.
        assert.deepEqual(
          (await litterIn(box)).filter((path) => !path.startsWith('./manifests/')),
          [],
        );
        if (args[0] !== 'apply') await box.alcove(args);
        assert.deepEqual(await litterIn(box), []);
        assert.deepEqual(await contentsOf(box), after);
        assert.deepEqual(await changesOf(box, ['plan']), []);
        assert.deepEqual(mountPaths(), mounts);
        await box.until(() => box.processes().length === mounts.length);
        await stopAll(box);
      });
    },
    { timeout: KILLS_TIMEOUT },
  );
}
