import fs from 'node:fs';
import { join } from 'node:path';
import { storeState } from '../support/facets.js';
import { statusOf } from '../support/machine.js';
import { flipMark, MisterMenu } from '../support/mister-menu.js';
import { assert, test } from '../support/test.js';

const EXAMPLE = join(import.meta.dirname, '../../examples/rom-folder');

const apply = async (box, ...args) =>
  (await box.json(['apply', ...args])).changes.map(({ name, action }) => `${name} ${action}`).sort();
const records = async (box) =>
  (await box.alcove(['db', 'get'])).stdout.replaceAll('Data: has/', '').split('\n').slice(0, -1);

test('the ROM folder example mounts inside its source, and a second apply writes nothing', async (box) => {
  for (const name of ['Moon Miner (USA).zip', 'Paper Knight (Europe) (En,Fr).nes', 'images/Moon Miner (USA).png'])
    box.write(`home/roms/NES/${name}`);
  assert.deepEqual(await apply(box, '-f', EXAMPLE), ['nes mount', 'nes-notes import', 'nes-scraped record']);
  const before = storeState(box);
  assert.deepEqual(await apply(box, '-f', EXAMPLE), []);
  assert.deepEqual(storeState(box), before);
  assert.equal((await statusOf(box, 'nes-notes')).detail, '2 of 3 rows match a file; Genre, Progress');
  assert.equal((await statusOf(box, 'nes-scraped')).state, 'waiting');

  box.write(
    'home/roms/NES/gamelist.xml',
    '<gameList><game><path>./Moon Miner (USA).zip</path><releasedate>19870101T000000</releasedate></game></gameList>',
  );
  assert.deepEqual(await apply(box, '-f', EXAMPLE), ['nes-scraped import']);
  const menu = await MisterMenu.at(box.path('home/roms/NES/Browse'));
  await flipMark(menu, 'Moon Miner (USA).zip', ['[ ] Favorite']);
  assert.deepEqual((await menu.enter('Year', '1987', '~ Refine', 'Region', 'USA')).names, ['Moon Miner (USA).zip']);
  assert.equal((await box.alcove(['db', 'get', 'fav/NES'])).stdout, 'Data: fav/NES --- Moon Miner (USA).zip\n');
});

test('an import replaces only its own records, and keeps them while its file is missing or broken', async (box) => {
  box.declare('FacetImport', 'one', { collection: 'NES', file: box.write('one.tsv', 'ROM\tYear\nA.nes\t1985\n') });
  box.declare('FacetImport', 'two', { collection: 'NES', file: box.write('two.csv', 'ROM,Year\nB.nes,1985\n') });
  await apply(box);
  await box.alcove(['db', 'put', 'has/NES/Year/1985', 'C.nes']);
  box.write('one.tsv', 'ROM\tYear\nAa.nes\t1986\n');
  assert.deepEqual((await box.json(['apply'])).changes, [
    { kind: 'FacetImport', name: 'one', action: 'import', reason: 'one.tsv changed' },
  ]);
  const expected = ['NES/Year/1985 --- B.nes', 'NES/Year/1985 --- C.nes', 'NES/Year/1986 --- Aa.nes'];
  assert.deepEqual(await records(box), expected);

  fs.rmSync(box.path('one.tsv'));
  box.write('two.csv', '<gameList><game>');
  assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /two\.csv.*cut off/);
  assert.match((await statusOf(box, 'one')).detail, /no such file or folder; its 1 record is kept/);
  assert.deepEqual(await records(box), expected);

  fs.rmSync(box.path('manifests/two.yaml'));
  assert.deepEqual(await apply(box), ['two remove']);
  assert.deepEqual(await records(box), expected.slice(1));
});

test('an import follows a rename and a change of collection, and is read again when damaged', async (box) => {
  const file = box.write('list.tsv', 'ROM\tYear\nA.nes\t1985\n');
  box.declare('FacetImport', 'old', { collection: 'NES', file });
  await apply(box);
  fs.rmSync(box.path('manifests/old.yaml'));
  fs.renameSync(file, `${file}.away`);
  box.declare('FacetImport', 'new', { collection: 'NES', file }, { renamedFrom: 'old' });
  assert.deepEqual(await apply(box), ['new rename']);
  assert.deepEqual(await records(box), ['NES/Year/1985 --- A.nes']);

  fs.renameSync(`${file}.away`, file);
  box.declare('FacetImport', 'new', { collection: 'FDS', file });
  await apply(box);
  const [stored, ...others] = fs.readdirSync(box.path('data/facets/imports'));
  assert.deepEqual(others, []);
  fs.truncateSync(box.path('data/facets/imports', stored), 120);
  assert.equal((await box.json(['apply'])).changes[0].reason, 'its records are damaged');
  assert.deepEqual(await records(box), ['FDS/Year/1985 --- A.nes']);
});

test('tags in names follow the sub-folders, and are not disturbed by a view inside the folder', async (box) => {
  box.write('roms/Sub/A (Japan) (Beta).gb');
  box.declare('FacetImport', 'tags', { collection: 'roms', namesIn: box.path('roms') });
  box.declare('FacetView', 'view', { source: box.path('roms'), mount: box.path('roms/View') });
  await apply(box);
  assert.deepEqual(await apply(box), []);
  box.write('roms/Sub/B (USA).gb');
  assert.deepEqual(await apply(box), ['tags import']);
  assert.deepEqual(await box.list('roms/View/Region'), ['Japan', 'USA']);
  assert.deepEqual(await box.list('roms/View/Tag'), ['Beta']);
});

test('a view inside a source that is not there waits, and makes no folder', async (box) => {
  box.declare('FacetView', 'view', { source: box.path('usb/NES'), mount: box.path('usb/NES/View') });
  assert.equal((await box.json(['apply'])).waiting.length, 1);
  assert.equal(fs.existsSync(box.path('usb')), false);
});

test.run();
