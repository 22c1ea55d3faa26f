import fs from 'node:fs';
import { readDeclared } from '../../src/reconciler/desired/declare.ts';
import { PASS_LOCK } from '../../src/reconciler/pass/long-steps.ts';
import { preview, reconcile } from '../../src/reconciler/reconcile.ts';
import { readStatus } from '../../src/reconciler/status.ts';
import { readIndex } from '../../src/store/indexes.ts';
import { readInventory } from '../../src/store/inventory.ts';
import { tryLock } from '../../src/store/lock.ts';
import { assert, test } from '../support/test.js';

const readManifests = (box) => readDeclared(box.paths, box.path('manifests')).declared;
const recordedNames = (box) => readInventory(box.paths).resources.map(({ name }) => name);
const declareType = (box, name) => box.declare('FileType', name, { extensions: name });

test('an old reading of the manifests does not prune what another command has declared since', async (box) => {
  declareType(box, 'nef');
  const old = readManifests(box);
  declareType(box, 'raf');
  await box.alcove(['apply']);
  const { changes } = await reconcile(box.paths, { goal: 'apply', declared: old });
  assert.deepEqual([changes, recordedNames(box)], [[], ['nef', 'raf']]);
});

test('manifests that have become invalid since they were read change nothing', async (box) => {
  declareType(box, 'nef');
  const declared = readManifests(box);
  const file = box.declare('Database', 'typo', { dris: '/' });
  const { rejected, errors } = await reconcile(box.paths, { goal: 'apply', declared });
  assert.deepEqual([rejected, errors[0].position.file, recordedNames(box)], [true, file, []]);
});

test('a removal leaves alone a resource that has been declared again', async (box) => {
  const files = ['nef', 'raf'].map((name) => declareType(box, name));
  declareType(box, 'orf');
  await box.alcove(['apply']);
  for (const file of files) fs.rmSync(file);
  const declared = readManifests(box);
  declareType(box, 'raf');
  const resources = ['nef', 'raf'].map((name) => ({ kind: 'FileType', name }));
  await reconcile(box.paths, { goal: 'remove', resources, declared });
  assert.deepEqual(recordedNames(box), ['orf', 'raf']);
});

test('a signal ends the wait for the pass lock, and nothing is changed', async (box) => {
  declareType(box, 'nef');
  box.finally(await tryLock(box.paths, PASS_LOCK));
  const signal = AbortSignal.timeout(50);
  await assert.rejects(reconcile(box.paths, { goal: 'apply', declared: readManifests(box) }, { signal }), {
    name: 'TimeoutError',
  });
  assert.deepEqual(recordedNames(box), []);
});

test('a signal ends a scan, which is neither stored nor remembered as a failure', async (box) => {
  // The file is sparse, and would take many minutes to hash.
  fs.truncateSync(box.write('disk/zeros'), 2 ** 39);
  box.declare('Catalog', 'disk', { source: '../disk', hash: 'md5' });
  const controller = new AbortController();
  const listener = { signal: controller.signal, progress: () => controller.abort() };
  await assert.rejects(reconcile(box.paths, { goal: 'apply', declared: readManifests(box) }, listener), {
    name: 'AbortError',
  });
  assert.equal(readIndex(box.paths, { kind: 'Catalog', name: 'disk' }), undefined);
  const [{ state, detail }] = await readStatus(box.paths, [], assert.fail);
  assert.deepEqual([state, detail], ['waiting', 'not scanned yet']);
});

test('a signal ends a plan and a status while they observe', async (box) => {
  declareType(box, 'nef');
  const controller = new AbortController();
  const { signal } = controller;
  const planning = preview(box.paths, { goal: 'apply', declared: readManifests(box) }, { signal });
  const asking = readStatus(box.paths, [], assert.fail, signal);
  controller.abort();
  await Promise.all([planning, asking].map((call) => assert.rejects(call, { name: 'AbortError' })));
});

test.run();
