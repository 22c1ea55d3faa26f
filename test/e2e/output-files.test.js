import fs from 'node:fs';
import { assert, test } from '../support/test.js';

async function addCatalog(box) {
  box.write('disk/a.txt', 'a');
  await box.alcove(['add', 'catalog', 'disk', box.path('disk')]);
}

test('output to a link whose target is missing makes the target', async (box) => {
  await addCatalog(box);
  fs.symlinkSync('target.dot', box.path('link.dot'));
  await box.alcove(['graph', 'disk', '-o', box.path('link.dot')]);
  assert.equal(fs.readlinkSync(box.path('link.dot')), 'target.dot');
  assert.match(fs.readFileSync(box.path('target.dot'), 'utf8'), /digraph/);
});

test('an export for catcli replaces the one before it', async (box) => {
  await addCatalog(box);
  const command = ['export', 'disk', '--format', 'catcli', '-o', box.path('disk.catalog')];
  await box.alcove(command);
  box.write('disk/b.txt', 'b');
  await box.alcove(['update', 'disk']);
  await box.alcove(command);
  assert.match(fs.readFileSync(box.path('disk.catalog'), 'utf8'), /b\.txt/);
});

test.run();
