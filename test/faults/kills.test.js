// KILLS is how many steps of each command are tried (`all` for every one), and SOAK_SEED picks them.
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { changesOf } from '../support/machine.js';
import { photo } from '../support/media.js';
import { assert, test } from '../support/test.js';
import {
  applyCollection,
  CATALOG,
  changeSources,
  contentsOf,
  declareCollection,
  litterIn,
  savePoint,
} from './collection.js';

const KILLS = process.env.KILLS === 'all' ? Infinity : Number(process.env.KILLS ?? 3);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const PRELOAD = join(import.meta.dirname, 'fixtures/die-at-step.cjs');

/** `arrange` runs once, and `prepare` before each trial. */
const COMMANDS = {
  'a first apply': { args: ['apply'], arrange: (box) => declareCollection(box, { mounts: true }) },
  'an apply that renames, imports and prunes': {
    args: ['apply'],
    arrange: (box) => applyCollection(box, { mounts: true }),
    async prepare(box) {
      box.write('nes.tsv', 'ROM\tGenre\nA.nes\tAction\n');
      await box.alcove(['apply']);
      box.write('nes.tsv', 'ROM\tGenre\nA.nes\tSports\nC.nes\tPuzzle\n');
      for (const name of ['home', 'texts', 'disk']) fs.rmSync(box.path(`manifests/${name}.yaml`));
      box.declare('Catalog', 'drawer', CATALOG, { renamedFrom: 'disk' });
    },
  },
  'an update': {
    args: ['update', 'home', 'disk', 'nes'],
    arrange: (box) => applyCollection(box).then(() => changeSources(box)),
  },
  'an update that reads media and makes thumbnails': {
    args: ['update', 'disk'],
    async arrange(box) {
      box.write('disk/old.jpg', await photo('2001:01:01 00:00:00'));
      await applyCollection(box, { catalog: { ...CATALOG, media: true, thumbnails: true } });
      box.write('disk/new.jpg', await photo('2002:02:02 00:00:00'));
    },
  },
  'an import': {
    args: ['import', 'catcli', 'old.catalog'],
    async arrange(box) {
      await applyCollection(box);
      const { stdout } = await box.alcove(['export', 'disk', '--format', 'catcli']);
      const tree = JSON.parse(stdout);
      tree.children = ['cd-1', 'cd-2'].map((name) => ({ ...tree.children[0], name }));
      box.write('old.catalog', JSON.stringify(tree));
    },
  },
  "a favourite's write": { args: ['db', 'put', 'fav/NES', 'C.nes'], arrange: applyCollection },
};

/** Runs a command that dies at a step, and gives the steps that were taken. */
async function dieAt(box, args, step, victim) {
  const env = {
    NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`,
    STEPS: box.write('steps'),
    DIE_AT: step,
    DIE: victim,
  };
  const { stderr } = await box.alcove(args, { code: 'any', env });
  assert.doesNotMatch(stderr, /\n\s+at /);
  const isJob = (pid) => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('/jobs/');
  await box.until(() => !box.processes().some(isJob));
  const steps = fs.readFileSync(env.STEPS, 'utf8').split('\n').slice(0, -1);
  // A worker that lives on must not reach the step later.
  fs.appendFileSync(env.STEPS, '\n'.repeat(step));
  return steps;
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

for (const [name, { args, arrange, prepare }] of Object.entries(COMMANDS)) {
  test(
    `${name} that is killed at any step leaves each store old or new, and the next pass converges`,
    async (box) => {
      await arrange(box);
      await stopAll(box);
      const restore = await savePoint(box);
      await prepare?.(box);
      const before = await contentsOf(box);
      const { length } = await dieAt(box, args, 0);
      const [after, mounts] = [await contentsOf(box), box.mounts().map(({ path }) => path)];
      assert.notDeepEqual(after, before);

      const all = Array.from({ length }, (_, at) => at + 1);
      const some = fc.subarray(all, { minLength: Math.min(KILLS, length), maxLength: Math.min(KILLS, length) });
      const failures = [];
      let survived = 0;
      for (const step of fc.sample(some, { seed: SEED, numRuns: 1 })[0]) {
        await stopAll(box).catch(() => undefined);
        await restore();
        await prepare?.(box);
        const taken = await dieAt(box, args, step, (step + SEED) % 3 === 0 ? 'caller' : 'command');
        try {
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
          assert.deepEqual(
            box.mounts().map(({ path }) => path),
            mounts,
          );
          await box.until(() => box.processes().length === mounts.length);
          await stopAll(box);
          if (taken.length >= step) survived++;
        } catch (error) {
          failures.push(`step ${step} (${taken[step - 1]}): ${error.message}`);
          if (process.env.KILLS) console.log(failures.at(-1));
        }
      }
      if (process.env.KILLS) console.log(`\ncounted: ${name}: ${survived} kills survived, of ${length} steps`);
      assert.deepEqual(failures, []);
      assert.ok(survived > 0);
    },
    { timeout: 120_000 + Math.min(KILLS, 200) * 30_000 },
  );
}

test.run();
