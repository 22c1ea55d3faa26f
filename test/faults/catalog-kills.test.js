import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { apply, headOf, pathsOf } from '../support/catalogs.js';
import { dyingAt, hasDied, KILLS_TIMEOUT, stepNumbers, tryKills } from '../support/kills.js';
import { assert, test } from '../support/test.js';
import { savePoint } from './collection.js';

const SPEC = { source: '../disk', export: '../state/disk.jsonl', keep: 1 };

/** A catalog that held `a`, and now holds `a` and `b`. */
async function scannedTwice(box) {
  box.write('disk/a');
  box.declare('Catalog', 'disk', SPEC);
  await apply(box);
  box.write('disk/b');
  await box.alcove(['update', 'disk']);
}

/** Kills a command at its writes in the catalog's folder. One `apply` must then leave catalog and export agreed on one of `outcomes`. */
async function killAtEachStep(box, args, name, outcomes) {
  const restore = await savePoint(box, ['data', 'state']);
  async function trial(step) {
    await restore();
    await box.alcove(args, { code: 'any', env: dyingAt(box, step, { within: /\/data\/catalogs\// }) });
    await box.until(() => box.processes().length === 0);
    assert.deepEqual((await apply(box)).waiting, []);
    const paths = await pathsOf(box, name);
    assert.ok(
      (hasDied(box) ? outcomes : outcomes.slice(-1)).some((outcome) => isDeepStrictEqual(paths, [...outcome])),
      `step ${step}: ${paths}`,
    );
    assert.ok(
      fs.readFileSync(box.path('state/disk.jsonl'), 'utf8').includes(`"scan":"${headOf(box, name).scans[0].id}"`),
    );
    assert.ok((await pathsOf(box, name, 1)).length > 0);
  }
  await trial(0);
  assert.ok(stepNumbers(box).length > 1);
  await tryKills(box, `a catalog's ${args[0]}`, stepNumbers(box), trial);
}

test(
  'an update that is killed at any write leaves the old scan or the new',
  async (box) => {
    await scannedTwice(box);
    box.write('disk/c');
    await killAtEachStep(box, ['update', 'disk'], 'disk', ['ab', 'abc']);
  },
  { timeout: KILLS_TIMEOUT },
);

test(
  'an undo that is killed at any write is done or not done',
  async (box) => {
    await scannedTwice(box);
    await killAtEachStep(box, ['undo', 'disk'], 'disk', ['ab', 'a']);
  },
  { timeout: KILLS_TIMEOUT },
);

test(
  'a renaming that is killed at any write is finished by the next apply',
  async (box) => {
    await scannedTwice(box);
    fs.rmSync(box.path('manifests/disk.yaml'));
    box.declare('Catalog', 'drawer', SPEC, { renamedFrom: 'disk' });
    await killAtEachStep(box, ['apply'], 'drawer', ['ab']);
  },
  { timeout: KILLS_TIMEOUT },
);

test.run();
