import fs from 'node:fs';
import { assert, test } from '../support/test.js';

const add = (box, folder, options) => box.alcove(['add', 'filetype', 'more', 'x', '-f', folder], options);

async function assertRefusedAndKept(box, folder) {
  const before = fs.readdirSync(box.path(folder));
  const { code, stderr } = await add(box, folder, { code: 'any' });
  assert.notEqual(code, 0);
  assert.match(stderr, /are missing/);
  assert.deepEqual(fs.readdirSync(box.path(folder)), before);
  assert.deepEqual(await appliedNames(box), ['first']);
}

async function appliedNames(box) {
  return (await box.json(['status'])).resources.map(({ name }) => name);
}

test('`add` refuses a manifest folder that was emptied, until what it declared has been pruned on purpose', async (box) => {
  await box.alcove(['add', 'filetype', 'first', 'x', '-f', box.mkdir('mine')]);
  const [file] = fs.readdirSync(box.path('mine')).filter((name) => name.endsWith('.yaml'));
  box.write(`mine/${file}`, '# Nothing is left.\n');
  await assertRefusedAndKept(box, 'mine');
  fs.rmSync(box.path('mine', file));
  await assertRefusedAndKept(box, 'mine');

  await box.alcove(['apply', '--force', '-f', 'mine']);
  await add(box, 'mine');
  assert.deepEqual(await appliedNames(box), ['more']);
});

test('`add` refuses a link to the manifests that now leads to an empty folder', async (box) => {
  fs.symlinkSync(box.mkdir('old'), box.path('link'));
  await box.alcove(['add', 'filetype', 'first', 'x', '-f', 'link']);
  await box.alcove(['apply', '-f', 'link']);
  fs.rmSync(box.path('link'));
  fs.symlinkSync(box.mkdir('new'), box.path('link'));
  await assertRefusedAndKept(box, 'link');
});

test.run();
