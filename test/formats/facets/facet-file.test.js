import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { AlcoveError } from '../../../src/base/error.ts';
import { trackFiles } from '../../../src/formats/cue-sheet.ts';
import { readFacetFile } from '../../../src/formats/facets/facet-file.ts';
import { nameTags } from '../../../src/formats/facets/name-tags.ts';
import { assert, test } from '../../support/test.js';

const fixture = (name) => fs.readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8');
const ALIKE = ['nes.tsv', 'nes.csv', 'gamelist.xml', 'clrmamepro.dat'];
const ONE = 'One (USA, Europe).nes';
const RECORDS = {
  'Genre/Action': [ONE],
  'Genre/Basket/ball': ['Poké Two.nes'],
  'Genre/Sports': ['Poké Two.nes'],
  'Region/Europe': [ONE],
  'Region/Japan': ['Three.nes'],
  'Region/USA': [ONE, 'Poké Two.nes'],
  'Year/1982': [ONE],
  'Year/1984': ['Poké Two.nes', 'Three.nes'],
};

const read = (box, contents, options) => readFacetFile(box.write('file', contents), { facets: 'suited', ...options });
async function recordsIn(box, contents, options) {
  const { table } = await read(box, contents, options);
  return Object.fromEntries([...table.keys.keys()].map((key) => [key, table.get(key)]));
}

test('each format is told by its contents, in every encoding and with any line ends', async (box) => {
  for (const text of ALIKE.map(fixture)) {
    const saved = [
      text,
      `\ufeff${text.replaceAll('\n', '\r\n')}`,
      text.replaceAll('\n', '\r').trimEnd(),
      text.normalize('NFC').replaceAll('\n', '\n\n'),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
      Buffer.from(text, 'latin1'),
    ];
    for (const contents of saved) assert.deepEqual(await recordsIn(box, contents), RECORDS);
  }
});

test('a table reads the same as spreadsheets save it', async (box) => {
  const rows = fixture('nes.tsv')
    .trim()
    .concat('\t')
    .split('\n')
    .map((line) => line.split('\t'));
  const table = (separator, cell = String) =>
    rows.map((cells) => cells.map((each) => cell(each)).join(separator)).join('\n');
  const quoted = (cell) => `"${cell}"`;
  const saved = [
    table(';'),
    table('\t', quoted),
    table(', ', quoted),
    table(';', (cell) => ` ${cell}\u00a0`),
    `sep=;\n${table(';')}`,
    `My games;;;\nSaved on;1 May;;\n;;;\n${table(';')}\n;;;\n${rows[0].join(';')}`,
    table(';').replace(/^/gm, ';'),
    table(';').replace(/198\d/g, '$&.0'),
    rows.map((cells) => cells.toReversed().join(';')).join('\n'),
  ];
  for (const contents of saved) assert.deepEqual(await recordsIn(box, contents), RECORDS, contents);
});

test("in Peek's TSV a quote is text, and rows may be short", async (box) => {
  const records = await recordsIn(box, 'ROM\tGenre\tYear\n"Open.nes\tA\nShut".nes\tB\t1990\nBare.nes\n');
  assert.deepEqual(records, { 'Genre/A': ['"Open.nes'], 'Genre/B': ['Shut".nes'], 'Year/1990': ['Shut".nes'] });
});

test('columns that suit no folder are left out unless they are asked for', async (box) => {
  const lines = Array.from({ length: 200 }, (_none, at) => `Title ${at},g${at}.nes,code-${at},${1980 + (at % 5)},`);
  const text = ['Name,File,Code,Year,Spacer', ...lines].join('\n');
  assert.deepEqual((await read(box, text, { key: 'file' })).facets, ['Year']);
  const asked = await read(box, text, { key: 'File', facets: ['code', 'Yaer'] });
  assert.deepEqual([asked.facets, asked.rows], [['code'], 200]);
  assert.deepEqual(asked.warnings, ['No game has a value for "Yaer". Did you mean "Year"?']);
  assert.deepEqual(await recordsIn(box, fixture('gamelist.xml'), { facets: ['RomType'] }), {
    'RomType/Original': ['Three.nes'],
  });
});

test('a Logiqx DAT names a single ROM or else the set, and takes regions from the names', async (box) => {
  const one = ['One (USA, Europe) (En,Fr).nes'];
  assert.deepEqual(await recordsIn(box, fixture('logiqx.dat')), {
    'Year/1982': one,
    'Manufacturer/Namco & Midway': ['pacman'],
    'Region/USA': one,
    'Region/Europe': one,
    'Language/English': one,
    'Language/French': one,
  });
});

test('a character that straddles two pieces of a large file is read whole', async (box) => {
  for (let shift = 0; shift < 4; shift++) {
    const text = `ROM\tGenre${' '.repeat(shift)}\r\n${'💿💿💿💿.nes\t💿💿💿💿\r\n'.repeat(8000)}`;
    assert.deepEqual(await recordsIn(box, text), { 'Genre/💿💿💿💿': ['💿💿💿💿.nes'] });
  }
});

test('a file that is cut off, or is something else, is refused with its cause', async (box) => {
  const refused = [
    ['', /is empty/],
    ['just\nsome\nwords\n', /no table, gamelist or DAT/],
    ['A.nes,Action\nB.nes,Quiz\n', /no header/],
    ['ROM,Genre\nA.nes,"Action\nB.nes,Quiz\n', /quote is not closed, after row 1/],
    [fixture('gamelist.xml').slice(0, -40), /cut off/],
    [fixture('clrmamepro.dat').slice(0, -20), /cut off/],
    ['<html><body>Not found</body></html>', /neither a gamelist nor a DAT/],
    [`<gameList>${'<a>'.repeat(1000)}`, /nested/],
    ['PK\x03\x04zip', /not a text file/],
    [`ROM\tGenre\n${'x'.repeat(2_000_000)}`, /over 1 MiB/],
  ];
  for (const [contents, message] of refused) {
    await assert.rejects(
      read(box, contents),
      (error) => message.test(error.message) && error.position.file === box.path('file'),
    );
  }
  await assert.rejects(read(box, fixture('nes.csv'), { key: 'Rum' }), { remedy: 'Did you mean "ROM"?' });
  fs.truncateSync(box.path('file'), 512 * 1024 * 1024 + 1);
  await assert.rejects(readFacetFile(box.path('file'), { facets: 'all' }), { code: 'limit' });
});

test('tags are known by their words, wherever they stand in a name', () => {
  const tags = (name) => nameTags(name).map((tag) => tag.join(' '));
  assert.deepEqual(tags('Jimi (Top Secret) (Taiwan) (En,Zh-Hant) (Rev 1).gb'), [
    'Tag Top Secret',
    'Region Taiwan',
    'Language English',
    'Language Chinese',
    'Tag Rev 1',
  ]);
  assert.deepEqual(tags('Old (JU) [!].nes'), ['Region Japan', 'Region USA']);
});

test('a sheet names its tracks quoted or bare, with paths from Windows too', () => {
  const sheet =
    '\ufeffFILE "a b.bin" BINARY\r\n  TRACK 01 AUDIO\r\nfile sub\\c.wav WAVE\r\nFILE "C:\\rips\\d.bin" BINARY\r\n3 45000 4 2352 e.raw 0';
  assert.deepEqual(trackFiles(Buffer.from(sheet)), ['a b.bin', 'sub/c.wav', 'd.bin', 'e.raw']);
});

test('no damage to a file gives anything but records or a clear refusal', async (box) => {
  const piece = fc.constantFrom(
    '',
    ...'"()<>/&;,\t\n\r|\0#é',
    '</game>',
    '<game>',
    'game (',
    '<![CDATA[',
    '&#x110000;',
  );
  const edits = fc.array(fc.tuple(fc.nat(900), fc.nat(12), piece), { minLength: 1, maxLength: 6 });
  const survives = async (text, changes) => {
    for (const [at, cut, put] of changes)
      text = text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + cut);
    trackFiles(Buffer.from(`FILE ${text}`));
    await read(box, text).catch((error) => assert.ok(error instanceof AlcoveError, error.stack));
  };
  const texts = fc.constantFrom(...[...ALIKE, 'logiqx.dat'].map(fixture));
  await fc.assert(fc.asyncProperty(texts, edits, survives), { seed: 6, numRuns: 600 });
});

test.run();
