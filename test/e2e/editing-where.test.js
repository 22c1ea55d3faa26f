// Which manifests the commands read and edit, and what they say of them.
import fs from 'node:fs';
import { gitIn } from '../support/git.js';
import { startWatch } from '../support/machine.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const fileType = (name) => manifest('FileType', name, { extensions: 'x' });

async function validNames(box, options) {
  const { resources } = await box.json(['validate'], options);
  return resources.map(({ name }) => name);
}

test('the current folder is used last, and only if init made it', async (box) => {
  await box.alcove(['init', 'clone']);
  // As on another machine, where init has never run.
  fs.rmSync(box.path('home/.config'), { recursive: true });
  const inClone = { cwd: box.path('clone') };
  assert.deepEqual(await validNames(box, inClone), ['home', 'music']);

  box.write('plain/a.yaml', fileType('a'));
  assert.match((await box.alcove(['apply'], { cwd: box.path('plain'), code: 1 })).stderr, /there are no manifests/);

  box.write('home/.config/alcove/manifests/a.yaml', fileType('configured'));
  assert.deepEqual(await validNames(box, inClone), ['configured']);
  await box.alcove(['apply']);
  fs.rmSync(box.path('home/.config'), { recursive: true });
  assert.match((await box.alcove(['apply'], { ...inClone, code: 1 })).stderr, /Nothing was pruned/);
});

test('under watch --git, the commit in force is inspected, and no second folder is started', async (box) => {
  box.write('repo/manifests/a.yaml', fileType('a'));
  const git = (...args) => gitIn(box, 'repo', ...args);
  await git('init', '-qb', 'main');
  await git('add', '-A');
  await git('commit', '-qm', 'first');
  await startWatch(box, ['--git', 'repo']).said(/FileType\/a/);

  assert.deepEqual(await validNames(box), ['a']);
  assert.deepEqual(await box.json(['plan']), { changes: [], waiting: [], errors: [] });
  const add = ['add', 'filetype', 'b', 'x'];
  for (const args of [
    add,
    ['apply'],
    ['rename', 'a', 'b'],
    ['rename', 'typo', 'b'],
    ['rm', 'a'],
    ['edit', 'a'],
    ['edit'],
  ]) {
    assert.match((await box.alcove(args, { code: 1 })).stderr, /git .*repo\n.*in the repository, and push/);
  }
  await box.alcove(add, { cwd: box.path('repo'), code: 1 });
  assert.deepEqual([await box.list('home'), await box.list('repo/manifests')], [[], ['a.yaml']]);

  await box.alcove([...add, '-f', 'local']);
  assert.deepEqual(await box.list('local'), ['b.yaml']);
});

test("add prints its own waits and warnings and every error, and its JSON keeps the others' waits", async (box) => {
  box.declare('Catalog', 'drawer', { source: box.path('unplugged') });
  box.declare('Playlist', 'gaps', { files: [box.write('here'), box.path('missing')], mount: box.path('mnt') });
  const applied = await box.alcove(['apply']);
  assert.match(applied.stdout + applied.stderr, /drawer[^]*gaps|gaps[^]*drawer/);

  const { stdout, stderr } = await box.alcove(['add', 'catalog', 'box', 'elsewhere']);
  assert.match(stdout, /! Catalog\/box/);
  assert.doesNotMatch(stdout + stderr, /drawer|gaps/);
  const { waiting } = await box.json(['add', 'filetype', 'raw', 'nef']);
  assert.deepEqual(waiting.map(({ name }) => name).sort(), ['box', 'drawer']);

  box.declare('Playlist', 'blocked', { files: [box.path('here')], mount: box.path('here/below') });
  assert.match((await box.alcove(['add', 'filetype', 'scans', 'tif'], { code: 1 })).stderr, /Playlist\/blocked/);
});

test('renaming a file type updates the queries that use it', async (box) => {
  box.write('manifests/raw.yaml', fileType('raw'));
  const query = { type: ['image', 'raw'], patterns: 'raw' };
  const file = box.declare('Playlist', 'p', { query, mount: box.path('mnt') }, { hosts: 'laptop' });
  const before = fs.readFileSync(file, 'utf8');
  await box.alcove(['rename', 'raw', 'negatives']);
  assert.equal(fs.readFileSync(file, 'utf8'), before.replace('- raw', '- negatives'));
});

test.run();
