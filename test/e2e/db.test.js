import fs from 'node:fs';
import { join } from 'node:path';
import { runPeekDb } from '../../src/cli/db/peek-db.ts';
import { putRecords } from '../../src/store/facets/write.ts';
import { storeImport } from '../support/facets.js';
import { SAMPLES, without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const TSV = 'ROM\tRegion\tYear\nOne.nes\tUSA|Europe\t1982\nTwo.nes\tUSA\t\n';
const lines = async (box, ...args) => (await box.alcove(['db', ...args])).stdout.split('\n').slice(0, -1);

test("every verb takes Peek's keys and prints its lines", async (box) => {
  await lines(box, 'import', 'NES', box.write('nes.txt', TSV));
  await lines(box, 'put', 'fav/NES', '-One.nes');
  await lines(box, 'put', 'fav/NES', 'One.nes');
  assert.deepEqual(await lines(box, 'get'), [
    'Data: fav/NES --- -One.nes',
    'Data: fav/NES --- One.nes',
    'Data: has/NES/Region/Europe --- One.nes',
    'Data: has/NES/Region/USA --- One.nes',
    'Data: has/NES/Region/USA --- Two.nes',
    'Data: has/NES/Year/1982 --- One.nes',
  ]);
  assert.deepEqual(await lines(box, 'getpre', 'has/nes/Y'), ['Data: has/NES/Year/1982 --- One.nes']);
  assert.deepEqual(await lines(box, 'getsli', 'has/NES/'), ['Region', 'Year']);
  assert.deepEqual(await lines(box, 'getkeys', 'Two.nes'), ['Data: has/NES/Region/USA']);
  await lines(box, 'del', 'fav/NES', '-One.nes');
  await lines(box, 'del', 'has/NES/Region/USA');
  assert.equal((await lines(box, 'delpre', 'has/')).length, 2);
  assert.deepEqual(await lines(box, 'get'), ['Data: fav/NES --- One.nes']);
});

test('deleting imported records says how to bring them back', async (box) => {
  storeImport(box, 'list', 'NES', { 'Year/1990': ['A.nes', 'B.nes'] });
  assert.match((await box.alcove(['db', 'delpre', 'has/NES/'])).stderr, /^2 imported records taken off.*db restore/);
  assert.deepEqual(await lines(box, 'get'), []);
  await lines(box, 'restore', 'has/NES/');
  assert.equal((await lines(box, 'get', 'has/NES/Year/1990')).length, 2);
});

test('a slip is refused with the remedy', async (box) => {
  const refusal = async (...args) => (await box.alcove(['db', ...args], { code: 2 })).stderr;
  assert.match(await refusal('getkey', 'x'), /Did you mean "getkeys"/);
  assert.match(
    await refusal('put', 'fav/NES', 'Some', 'Game.nes'),
    /unexpected argument "Game.nes"\n.*db put KEY VALUE/,
  );
  assert.match(await refusal('delpre', ''), /every record/);
});

test("in Peek's manner, the verbs have its extra lines and exit codes", async (box) => {
  const peek = async (...args) => {
    const said = [];
    const terminal = { line: (text) => said.push(text), show: String, note() {}, error() {} };
    const code = await runPeekDb(args, { paths: box.paths, terminal });
    assert.deepEqual(said.splice(0, 2), ['Running database command...', `Database path: ${box.path('data/facets')}`]);
    return [code, ...said];
  };
  const file = box.write('nes.txt', 'ROM\tYear\nOne.nes\t1982\n');
  assert.deepEqual(await peek(), [0, 'No data found: -30798']);
  assert.deepEqual(await peek('import', 'NES', file), [
    0,
    'Importing data for core: NES',
    `Opening ${file}`,
    'Header: ROM',
    'Header: Year',
    'One.nes',
    ' - Year: 1982',
  ]);
  assert.deepEqual(await peek('getpre', 'fav/'), [0, 'Data found!']);
  assert.deepEqual(await peek('getpre', 'rec/'), [0, 'No data found: -30798']);
  assert.deepEqual(await peek('del', 'fav/NES'), [0, 'Deleting: fav/NES --- (null)']);
  assert.deepEqual(await peek('put', 'fav/NES'), [1, 'Put command requires key and value']);
  assert.deepEqual(await peek('nope'), [1, 'Unknown database command: nope']);
  assert.equal((await peek('import', 'NES', box.path('gone'))).at(-1), 'Failed to open file');
});

test(
  "a real store's records come back in Peek's own order",
  async (box) => {
    const expected = fs.readFileSync(join(SAMPLES, 'mister/peek-armv7.expected.tsv'), 'utf8').trimEnd().split('\n');
    await putRecords(
      box.paths,
      expected.toReversed().map((line) => line.split('\t')),
    );
    assert.deepEqual(
      await lines(box, 'get'),
      expected.map((line) => `Data: ${line.replace('\t', ' --- ')}`),
    );
  },
  { skip: without.samples() },
);

test.run();
