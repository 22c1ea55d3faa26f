// Commands that run at the same time as each other, or as a person's editor.
import fs from 'node:fs';
import { saveChange } from '../../src/app/editing/change-manifests.ts';
import { addResource } from '../../src/manifests/edit.ts';
import { readDeclared } from '../../src/reconciler/desired/declare.ts';
import { reconcile } from '../../src/reconciler/reconcile.ts';
import { readInventory } from '../../src/store/inventory.ts';
import { contextOf } from '../support/context.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const fileType = (name, metadata) => manifest('FileType', name, { extensions: 'x' }, metadata);
const read = (box, path = 'manifests') => readDeclared(box.paths, box.path(path)).declared;
const namesOf = (resources) => resources.map(({ name }) => name).sort();
const appliedNames = (box) => namesOf(readInventory(box.paths).resources);
const addType = (manifests, name) =>
  addResource(manifests, { kind: 'FileType', metadata: { name }, spec: { extensions: 'x' } });

test('a mix of commands on one file loses no edit and prunes nothing that is declared', async (box) => {
  box.write('all.yaml', ['kept', 'gone1', 'gone2', 'old1', 'old2'].map((name) => fileType(name)).join('---\n'));
  await box.alcove(['apply', '-f', 'all.yaml']);
  const commands = [
    ['add', 'filetype', 'a', 'x'],
    ['rm', 'gone1'],
    ['apply'],
    ['rename', 'old1', 'new1'],
    ['add', 'filetype', 'b', 'x'],
    ['rm', 'gone2'],
    ['rename', 'old2', 'new2'],
    ['add', 'filetype', 'c', 'x'],
  ];
  await Promise.all(commands.map((args) => box.alcove([...args, '-f', 'all.yaml'])));
  const expected = ['a', 'b', 'c', 'kept', 'new1', 'new2'];
  assert.deepEqual([namesOf(read(box, 'all.yaml').resources), appliedNames(box)], [expected, expected]);
});

test('of several that add one name at once, one succeeds', async (box) => {
  box.mkdir('manifests');
  const runs = ['a', 'b', 'c'].map((extension) => box.alcove(['add', 'filetype', 'same', extension], { code: 'any' }));
  const codes = (await Promise.all(runs)).map(({ code }) => code);
  assert.deepEqual([codes.sort(), await box.list('manifests')], [[0, 1, 1], ['same.yaml']]);
});

test('an old reading prunes nothing that has been added since, and brings back nothing that has been removed', async (box) => {
  box.write('manifests/a.yaml', fileType('a'));
  box.write('manifests/b.yaml', fileType('b'));
  const declared = read(box);
  assert.equal(declared.refresh(), declared);
  await box.alcove(['add', 'filetype', 'c', 'x']);
  await box.alcove(['rm', 'a']);
  await reconcile(box.paths, { goal: 'apply', declared });
  assert.deepEqual(appliedNames(box), ['b', 'c']);
});

test('a reading can not be refreshed once the manifests are invalid or gone', (box) => {
  box.write('manifests/a.yaml', fileType('a'));
  const declared = read(box);
  box.write('manifests/a.yaml', `${fileType('a')}typo: x\n`);
  assert.throws(() => declared.refresh(), /unknown key "typo"/);
  fs.rmSync(box.path('manifests'), { recursive: true });
  assert.throws(() => declared.refresh(), /there are no manifests/);
});

test('a file that is missing for a moment, as while an editor saves it, is not pruned', async (box) => {
  box.write('manifests/a.yaml', fileType('a'));
  const file = box.write('manifests/b.yaml', fileType('b'));
  await box.alcove(['apply']);
  fs.renameSync(file, `${file}~`);
  const declared = read(box);
  // The clock stands still, and the editor finishes during the pause. So the result does not depend on the load.
  const [now, wait] = [Date.now, Atomics.wait];
  box.finally(() => ([Date.now, Atomics.wait] = [now, wait]));
  Date.now = () => fs.statSync(box.path('manifests')).ctimeMs;
  Atomics.wait = () => fs.renameSync(`${file}~`, file);
  assert.deepEqual(namesOf(declared.refresh().resources), ['a', 'b']);
});

test('an edit is made again if a person saves the file meanwhile', async (box) => {
  const file = box.write('all.yaml', fileType('a'));
  let attempts = 0;
  await saveChange(contextOf(box), file, (manifests) => {
    if (++attempts === 1) fs.appendFileSync(file, `---\n${fileType('typed')}`);
    return addType(manifests, 'added');
  });
  assert.deepEqual(namesOf(read(box, 'all.yaml').resources), ['a', 'added', 'typed']);
});

test('a new manifest never replaces a file that has just appeared', async (box) => {
  const folder = box.mkdir('manifests');
  await saveChange(contextOf(box), folder, (manifests) => {
    const edits = addType(manifests, 'a');
    if (manifests.texts.size === 0) box.write('manifests/a.yaml', fileType('typed'));
    return edits;
  });
  assert.deepEqual(namesOf(read(box).resources), ['a', 'typed']);
  assert.deepEqual(await box.list('manifests'), ['a-filetype.yaml', 'a.yaml']);
});

test('edit keeps both versions if another command changes the file while the editor is open', async (box) => {
  box.write('all.yaml', fileType('a'));
  const script = `"${process.execPath}" "${ALCOVE}" add filetype b x -f all.yaml && echo '# mine' >> "$1"`;
  const env = { EDITOR: `sh ${box.write('editor', script)}`, TMPDIR: box.dir };
  const { stderr } = await box.alcove(['edit', 'a', '-f', 'all.yaml'], { env, code: 1 });
  assert.match(stderr, /something else has changed it meanwhile/);
  assert.match(fs.readFileSync(/Your edit is in (.*)\.\n/.exec(stderr)[1], 'utf8'), /# mine/);
  assert.deepEqual(namesOf(read(box, 'all.yaml').resources), ['a', 'b']);
});

test('a rename that has not been applied keeps its claim on the data', async (box) => {
  box.write('disk/only-copy.txt');
  box.declare('Catalog', 'a', { source: box.path('disk') });
  await box.alcove(['apply']);
  box.write('manifests/a.yaml', manifest('Catalog', 'b', { source: box.path('disk') }, { renamedFrom: 'a' }));
  for (const args of [
    ['rename', 'b', 'c'],
    ['add', 'catalog', 'a', 'home'],
  ]) {
    assert.match((await box.alcove(args, { code: 1 })).stderr, /Catalog\/a is still being renamed to "b"/);
  }
  await box.alcove(['apply']);
  await box.alcove(['rename', 'b', 'c']);
  assert.equal((await box.alcove(['find', 'only'])).stdout, 'c:only-copy.txt\n');
});

test.run();
