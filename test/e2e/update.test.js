import fs from 'node:fs';
import { assert, test } from '../support/test.js';

async function updateLines(box, ...args) {
  const { stdout } = await box.alcove(['update', ...args]);
  return stdout.replace(/ +/g, ' ').trimEnd().split('\n');
}

async function indexed(box) {
  for (const name of ['a', 'b', 'c', 'sub/d', 'sub/e']) box.write(`disk/${name}`, name);
  box.declare('Catalog', 'disk', { source: '../disk', hash: 'md5' });
  box.declare('Database', 'names', { dirs: '../disk' });
  await box.alcove(['apply']);
}

test('update counts what each rescan found', async (box) => {
  await indexed(box);
  assert.deepEqual(await updateLines(box), [
    '~ Catalog/disk scan asked for; nothing added, changed or removed',
    '~ Database/names index asked for; nothing added or removed',
    '2 rescanned, no changes found',
  ]);

  for (const name of ['new/x', 'new/y']) box.write(`disk/${name}`);
  box.write('disk/a', 'edited');
  fs.rmSync(box.path('disk/sub/d'));
  assert.deepEqual(await updateLines(box), [
    '~ Catalog/disk scan asked for; 3 added, 1 changed, 1 removed',
    '~ Database/names index asked for; 3 added, 1 removed',
    '2 rescanned, 9 changes found',
  ]);

  fs.renameSync(box.path('disk/b'), box.path('disk/moved'));
  assert.deepEqual((await box.json(['update', 'names'])).changes, [
    { kind: 'Database', name: 'names', action: 'index', reason: 'asked for; 1 added, 1 removed' },
  ]);
});

test('where nothing is compared, update gives the totals and claims no count', async (box) => {
  box.write('disk/a');
  box.write('games.tsv', 'ROM\tGenre\nA.nes\tPuzzle\n');
  box.declare('Database', 'names', { dirs: '../disk' });
  box.declare('FacetImport', 'games', { file: '../games.tsv', collection: 'NES' });
  await box.alcove(['apply']);
  box.write('disk/b');
  box.write('games.tsv', 'ROM\tGenre\nA.nes\tPuzzle\nB.nes\tPuzzle\n');
  assert.deepEqual(await updateLines(box, 'names', 'games', '--force'), [
    '~ Database/names index asked for; 3 entries now, 2 before',
    '~ FacetImport/games import asked for; 2 records now, 1 before',
    '2 rescanned',
  ]);
});

test.run();
