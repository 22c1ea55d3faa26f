import iconv from 'iconv-lite';
import { commitImport, readImports, stageImport, stagingFile } from '../../src/store/facets/imports.ts';
import { unknownFacetWarnings } from '../../src/store/facets/select.ts';
import { storeImport } from '../support/facets.js';
import { assert, test } from '../support/test.js';

const records = async (box) => (await box.alcove(['db', 'get'])).stdout;

test("an import's `encoding` is checked and used", async (box) => {
  const file = box.write('a.csv', iconv.encode('ROM;Genre\nA.nes;Бой\n', 'koi8-r'));
  box.declare('FacetImport', 'one', { collection: 'NES', file, encoding: 'koi9' });
  await assert.rejects(box.alcove(['apply']), /no encoding is named "koi9"/);
  box.declare('FacetImport', 'one', { collection: 'NES', file, encoding: 'KOI8-R' });
  await box.alcove(['apply']);
  assert.equal(await records(box), 'Data: has/NES/Genre/Бой --- A.nes\n');
});

test('an import that an earlier reader made is read again, once', async (box) => {
  box.declare('FacetImport', 'one', { collection: 'NES', file: box.write('a.csv', 'ROM,Year\nA.nes,1985\n') });
  await box.alcove(['apply']);
  const [stored] = readImports(box.paths);
  const staged = stagingFile(box.paths);
  stageImport(staged, { ...stored.head, readerVersion: undefined }, stored.body());
  commitImport(box.paths, staged, stored.head);
  const reasons = async () => (await box.json(['apply'])).changes.map(({ reason }) => reason);
  assert.deepEqual(await reasons(), ['read by an earlier version']);
  assert.deepEqual(await reasons(), []);
});

test('`db import` prints the warnings of its file', async (box) => {
  const { stderr } = await box.alcove(['db', 'import', 'NES', box.write('a.csv', 'ROM,Year\nA.nes,1985,lent\n')]);
  assert.match(stderr, /a\.csv: Line 2 has 3 cells/);
});

test('`db import` takes an encoding and a column of names', async (box) => {
  const file = box.write('a.csv', Buffer.from('Town,Cart\nGda\xf1sk,Alpha\n', 'latin1'));
  const { stderr } = await box.alcove(['db', 'import', '--encoding', 'windows-1250', 'NES', file, '--key=Cart']);
  assert.equal(stderr, '1 record from 1 row.\n');
  assert.equal((await box.alcove(['db', 'get'])).stdout, 'Data: has/NES/Town/Gdańsk --- Alpha\n');
  await assert.rejects(box.alcove(['db', 'import', 'NES', file, '--encoding']), /--encoding needs a value/);
  await assert.rejects(
    box.alcove(['db', 'import', 'NES', file, '--encoding', 'klingon']),
    /no encoding is named "klingon"/,
  );
});

test('a facet, a value or a range that no file has gets a warning with a remedy', (box) => {
  storeImport(box, 'one', 'NES', { 'Genre/Action': ['A'], 'Year/1985': ['A'], 'Year/1987': ['B'], 'Year/1991': ['C'] });
  const warned = (facets, collection = 'nes') => unknownFacetWarnings(box.paths, { collection, facets }).join('\n');
  assert.equal(warned({ genre: ['ACTION'], Year: ['1985', '1991'] }), '');
  assert.match(warned({ Genre: ['Action', 'Acton'] }), /^.*has Genre "Acton"\. Did you mean "Action"\?$/);
  assert.match(warned({ Gnere: ['Action'] }), /the facet "Gnere"\. Did you mean "Genre"\?/);
  assert.match(warned({ Year: ['1980-1989'] }), /never as a range\. List them: \[1985, 1987\]/);
  assert.match(warned({ Year: ['1986'] }), /in use are 1985, 1987, 1991/);
  assert.match(warned({ Genre: ['Action, Maze'] }), /\[Action, Maze\]/);
  assert.match(warned({ Genre: ['Action'] }, 'SNES'), /SNES has no facets/);
});

test.run();
