import fs from 'node:fs';
import { apply, entriesOf } from '../support/catalogs.js';
import { rot, writeOld } from '../support/disks.js';
import { statusOf } from '../support/machine.js';
import { assert, test } from '../support/test.js';

const FILES = { 'a/x': 'first', 'a/y': 'second', b: 'the third', c: 'and the fourth', e: 'five', f: 'and then six' };

const rottedIn = async (box) => (await entriesOf(box, 'd')).filter((entry) => entry.rotted).map(({ path }) => path);
const hashOf = async (box, path) => (await entriesOf(box, 'd')).find((entry) => entry.path === path).hash;
const touch = (box, path, time) => fs.utimesSync(box.path(path), time, time);

async function findingsOf(box, options) {
  const { files } = await box.json(['verify', 'd'], { code: 1, ...options });
  return files.map(({ state, path }) => `${state} ${path}`);
}

async function catalogWithRot(box, spec = {}) {
  writeOld(box, 'd', FILES);
  box.declare('Catalog', 'd', { source: '../d', hash: 'sha256', ...spec });
  await apply(box);
  await rot(box, 'd/a/x');
}

test('rot outlasts a touch, a copy and a time outside the source, but not an edit', async (box) => {
  await catalogWithRot(box);
  const sound = await hashOf(box, 'a/x');
  await findingsOf(box);
  touch(box, 'd/a/x', 1000);
  assert.deepEqual(await findingsOf(box), ['rotted a/x']);
  fs.copyFileSync(box.path('d/a/x'), box.path('d/copy'));
  await box.alcove(['update', 'd']);
  assert.deepEqual(await rottedIn(box), ['a/x', 'copy']);
  assert.equal(await hashOf(box, 'copy'), sound);
  assert.doesNotMatch((await box.alcove(['status'])).stdout, /confirms the hash/);

  fs.renameSync(box.path('d/a/x'), box.path('away'));
  box.write('d/copy', 'fresh');
  await box.alcove(['update', 'd']);
  assert.deepEqual(await rottedIn(box), []);
  fs.renameSync(box.path('away'), box.path('d/x'));
  await box.alcove(['update', 'd']);
  assert.deepEqual(await findingsOf(box), ['rotted x']);

  await box.alcove(['update', 'd:x', '--rehash']);
  touch(box, 'd/x', 2000);
  await box.alcove(['update', 'd']);
  assert.deepEqual(await rottedIn(box), []);
});

test('damaged contents are known after a change of hash, and on another machine', async (box) => {
  await catalogWithRot(box);
  await findingsOf(box);
  box.declare('Catalog', 'd', { source: '../d', hash: 'md5', export: '../d.jsonl' });
  await apply(box);
  await findingsOf(box);
  const env = { ALCOVE_HOME: box.path('other-machine') };
  await apply(box, { env });
  touch(box, 'd/a/x', 1000);
  await box.alcove(['update', 'd'], { env });
  assert.equal((await statusOf(box, 'd', { env })).rotted, 1);
});

test('rot that nobody has found yet outlasts a copy that takes the place of its folder', async (box) => {
  await catalogWithRot(box);
  fs.cpSync(box.path('d/a'), box.path('d/new'), { recursive: true, preserveTimestamps: true });
  fs.rmSync(box.path('d/a'), { recursive: true });
  await box.alcove(['update', 'd']);
  assert.deepEqual(await findingsOf(box), ['rotted new/x']);
});

test('a rehash of a folder names the contents that it accepts, and undo takes them back', async (box) => {
  await catalogWithRot(box);
  const { stdout, stderr } = await box.alcove(['update', 'd', '--rehash']);
  assert.match(stdout + stderr, /a\/x: had other contents under the same size and time/);
  await box.alcove(['undo', 'd']);
  assert.deepEqual(await findingsOf(box), ['rotted a/x']);
});

test('diff with a folder reads a file that is recorded as rotted', async (box) => {
  await catalogWithRot(box);
  await findingsOf(box);
  const { stdout } = await box.alcove(['diff', 'd', box.path('d'), '--exit-code'], { code: 1 });
  assert.equal(stdout, '~ a/x  (contents)\n');
});

for (const [side, finder] of [
  ['file', 'here'],
  ['local', 'there'],
]) {
  test(`settling for "${side}" keeps the rot that the other side found`, async (box) => {
    const machines = { here: {}, there: { env: { ALCOVE_HOME: box.path('other-machine') } } };
    await catalogWithRot(box, { export: '../d.jsonl' });
    await apply(box, machines.there);
    const shared = fs.readFileSync(box.path('d.jsonl'));
    writeOld(box, 'd', { added: 'a new file' });
    for (const name of ['here', 'there']) {
      fs.writeFileSync(box.path('d.jsonl'), shared);
      if (name === finder) await findingsOf(box, machines[name]);
      else await box.alcove(['update', 'd'], machines[name]);
    }
    await box.alcove(['export', 'd', '--settle', side]);
    assert.deepEqual(await rottedIn(box), ['a/x']);
    assert.ok(await hashOf(box, 'added'));
    await apply(box, machines.there);
    assert.equal((await statusOf(box, 'd', machines.there)).rotted, 1);
  });
}

test.run();
