import fs from 'node:fs';
import { gitIn } from '../support/git.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const database = (name, folder) => manifest('Database', name, { dirs: [folder] });

async function names(box) {
  return (await box.json(['status'])).resources.map(({ name }) => name);
}

test('a folder prunes nothing while one of its submodules is not checked out', async (box) => {
  const files = box.mkdir('files');
  box.write('shared/two.yaml', database('two', files));
  await gitIn(box, 'shared', 'init');
  await gitIn(box, 'shared', 'add', '.');
  await gitIn(box, 'shared', 'commit', '-m', 'two');
  box.write('clone/alcove/one.yaml', database('one', files));
  await gitIn(box, 'clone', 'init');
  const allowLocal = ['-c', 'protocol.file.allow=always'];
  await gitIn(box, 'clone', ...allowLocal, 'submodule', 'add', box.path('shared'), 'alcove/shared');
  const apply = ['apply', '-f', box.path('clone/alcove')];
  await box.alcove(apply);

  await gitIn(box, 'clone', 'submodule', 'deinit', '--force', '--all');
  assert.match((await box.json(apply)).waiting[0].reason, /not pruned: the submodule .*shared is not checked out/);
  assert.deepEqual(await names(box), ['one', 'two']);
  await box.alcove([...apply, '--force']);
  assert.deepEqual(await names(box), ['one']);
});

test('once a clone has been applied, add writes to it from any folder', async (box) => {
  const files = box.mkdir('files');
  box.write('clone/.alcove.schema.json', '{}');
  box.write('clone/one.yaml', database('one', files));
  await box.alcove(['apply'], { cwd: box.path('clone') });
  await box.alcove(['add', 'database', 'two', files], { cwd: files });
  assert.ok(fs.existsSync(box.path('clone/two.yaml')));
  assert.deepEqual(await names(box), ['one', 'two']);
});

test.run();
