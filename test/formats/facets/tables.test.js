import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readFacetFile } from '../../../src/formats/facets/facet-file.ts';
import { assert, test } from '../../support/test.js';

async function read(box, contents, options) {
  const { table, warnings } = await readFacetFile(box.write('file', contents), { facets: 'suited', ...options });
  const records = [...table.keys.keys()].flatMap((key) => table.get(key).map((name) => `${name}: ${key}`));
  return { records: records.sort(), warnings };
}

const TWO = ['A.nes: Genre/Action', 'B.nes: Genre/Maze'];

test('a remark beside a row does not make it the header, and is reported with its line', async (box) => {
  for (const header of ['ROM,Genre', 'ROM,Genre,,']) {
    const { records, warnings } = await read(box, `${header}\n\nA.nes,"Action\n"\nB.nes,Maze,lent out,no box\n`);
    assert.deepEqual(records, TWO);
    assert.match(warnings.join(), /^Line 5 has 4 cells, and the header has 2\./);
  }
});

test('a name with a comma that lacks quotes is joined again, and reported', async (box) => {
  for (const name of ['B (USA, Europe).nes', 'Bog, The.nes', 'B (USA, Europe) (En,Fr,De)']) {
    const { records, warnings } = await read(box, `ROM,Genre\nA.nes,Action\n${name},Maze\n`);
    assert.deepEqual(records, [TWO[0], `${name}: Genre/Maze`]);
    assert.match(warnings.join(), /^Line 3 .* quotes/);
  }
});

test('past the first few, long rows are only counted', async (box) => {
  const { warnings } = await read(box, `ROM,Genre\n${'A.nes,Action,x\n'.repeat(100)}`);
  assert.deepEqual([warnings.length, warnings[5]], [6, '95 more rows have such faults.']);
});

test('a row number or an ID is neither the name nor a facet', async (box) => {
  const tables = [
    'No,Spiel,Genre\n1,A.nes,Action\n2,B.nes,Maze',
    ',Pelin nimi,Genre\n0,A.nes,Action\n1,B.nes,Maze',
    'ID,Image,Genre,Cartridge\nX-1,a.png,Action,A.nes\nX-2,b.png,Maze,B.nes',
    'ROM,Genre\n1,A.nes,Action\n2,B.nes,Maze',
    '# ,ROM,Genre\n1,A.nes,Action\n2,B.nes,Maze',
    '| # | ROM | Genre |\n|---|---|---|\n| 1 | A.nes | Action |\n| 2 | B.nes | Maze |',
  ];
  for (const table of tables) assert.deepEqual(await read(box, table), { records: TWO, warnings: [] }, table);
  assert.deepEqual((await read(box, 'Rank,Title,Year\n1,Acorn,1987')).records, ['Acorn: Year/1987']);
  assert.deepEqual((await read(box, 'setname,name,Year\n1942,War,1984')).records, ['1942: Year/1984']);
});

test('notes above the header are passed over, and a game that is named like a title is not the header', async (box) => {
  const noted = await read(box, 'Tallennettu;1.5.\n\nPeli;Laji\nA.nes;Toiminta\n');
  assert.deepEqual(noted, { records: ['A.nes: Laji/Toiminta'], warnings: [] });
  const { records, warnings } = await read(box, 'Peli,Laji\nAcorn,Toiminta\nSystem,Pulma\nBog,Ajo\n');
  assert.deepEqual(records, ['Acorn: Laji/Toiminta', 'Bog: Laji/Ajo', 'System: Laji/Pulma']);
  assert.match(warnings.join(), /Line 1 is taken for the header.*`key`/);
  assert.deepEqual((await read(box, 'Peli,Laji\nAcorn,Toiminta\n', { key: 'peli' })).warnings, []);
});

test('other formats, and tables without a header, are refused by name', async (box) => {
  const refused = [
    ['{"file": "A.nes", "genre": "Action"}\n{"file": "B.nes", "genre": "Maze"}\n', /JSON Lines/],
    ['[\n  {"file": "A.nes", "genre": "Action"},\n  {"file": "B.nes"}\n]', /is JSON,/],
    ['{\n  "version": "1.5",\n  "items": [\n', /RetroArch/],
    ['collection: Demo\n\ngame: Acorn\nfile: A (USA, Europe).nes\ngenre: Action, Maze\n', /Pegasus/],
    ['- file: A.nes\n  genre: [Action, Maze]\n- file: B.nes\n  genre: [Quiz, Maze]\n', /YAML/],
    ['[A.nes]\ngenre=Action, Maze\n[B.nes]\ngenre=Quiz, Maze\n', /INI/],
    ["INSERT INTO games VALUES ('A.nes', 'Action');\n", /SQL/],
    ['#EXTM3U\n#EXTINF:1,A\nA.mp3\n', /M3U/],
    ['Acorn Run (USA),Action\nBog Hop (USA),Puzzle\n', /no header/],
    ['Acorn,Action,1987\nBog,Puzzle,1988\n', /no header/],
    ['Dear reader, hello\nthis is\nonly a letter\n', /no table/],
  ];
  for (const [contents, message] of refused) await assert.rejects(read(box, contents), { message }, contents);
  assert.deepEqual((await read(box, 'ROM,Genre\n')).warnings, ['The file names no game.']);
});

test('`encoding` is used, and a doubtful guess is a warning', async (box) => {
  const bytes = iconv.encode('ROM;Genre\nA.nes;Бой\n', 'cp1251');
  assert.deepEqual(await read(box, bytes, { encoding: 'cp1251' }), { records: ['A.nes: Genre/Бой'], warnings: [] });
  assert.match((await read(box, bytes)).warnings.join(), /`encoding`/);
});

test('whatever remarks and short rows a table has, each row keeps its value', async (box) => {
  const remarks = fc.array(fc.constantFrom('', 'lent out', 'Name', 'Year', '1990'), { maxLength: 4 });
  const tables = fc.array(remarks, { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(tables, fc.constantFrom(',', ';', '\t'), async (rows, separator) => {
    const lines = [['ROM', 'Genre'], ...rows.map((extra, at) => [`${at}.nes`, 'Maze', ...extra]), ['bare.nes']];
    const { records } = await read(box, lines.map((cells) => cells.join(separator)).join('\n'));
    assert.deepEqual(
      records,
      rows.map((_extra, at) => `${at}.nes: Genre/Maze`),
    );
  });
  await fc.assert(property, { seed: 16, numRuns: 100 });
});

test.run();
