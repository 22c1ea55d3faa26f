import fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ALCOVE } from '../support/sandbox.js';
import { apply, headOf, pathsOf } from '../support/catalogs.js';
import { assert, test } from '../support/test.js';

const PRELOAD = join(import.meta.dirname, 'fixtures/die-in-catalog.cjs');
const SPEC = { source: '../disk', export: '../state/disk.jsonl', keep: 1 };

/** A catalog that held `a`, and now holds `a` and `b`. */
async function scannedTwice(box) {
  box.write('disk/a');
  box.declare('Catalog', 'disk', SPEC);
  await apply(box);
  box.write('disk/b');
  await box.alcove(['update', 'disk']);
}

/** Kills a command at each of its writes in turn. One `apply` must then leave catalog and export agreed on one of `outcomes`. */
async function killAtEachStep(box, args, name, outcomes) {
  await box.run('cp', ['-a', 'data', 'state', box.mkdir('saved')]);
  for (let step = 1; ; step++) {
    await box.run('sh', ['-c', 'rm -r data state && cp -a saved/* .']);
    const { signal } = await box.run(process.execPath, ['-r', PRELOAD, ALCOVE, ...args], {
      code: 'any',
      env: { DIE_AT: step },
    });
    assert.deepEqual((await apply(box)).waiting, []);
    const paths = await pathsOf(box, name);
    assert.ok(
      (signal ? outcomes : outcomes.slice(-1)).some((outcome) => isDeepStrictEqual(paths, [...outcome])),
      `step ${step}: ${paths}`,
    );
    assert.ok(
      fs.readFileSync(box.path('state/disk.jsonl'), 'utf8').includes(`"scan":"${headOf(box, name).scans[0].id}"`),
    );
    assert.ok((await pathsOf(box, name, 1)).length > 0);
    if (!signal) return assert.ok(step > 2);
  }
}

test('an update that is killed at any write leaves the old scan or the new', async (box) => {
  await scannedTwice(box);
  box.write('disk/c');
  await killAtEachStep(box, ['update', 'disk'], 'disk', ['ab', 'abc']);
});

test('an undo that is killed at any write is done or not done', async (box) => {
  await scannedTwice(box);
  await killAtEachStep(box, ['undo', 'disk'], 'disk', ['ab', 'a']);
});

test('a renaming that is killed at any write is finished by the next apply', async (box) => {
  await scannedTwice(box);
  fs.rmSync(box.path('manifests/disk.yaml'));
  box.declare('Catalog', 'drawer', SPEC, { renamedFrom: 'disk' });
  await killAtEachStep(box, ['apply'], 'drawer', ['ab']);
});

test.run();
