import { readFacetFile } from '../../../src/formats/facets/facet-file.ts';
import { assert, test } from '../../support/test.js';

const read = (box, text) => readFacetFile(box.write('games.txt', text), { facets: 'all' });

test('objects are refused, also after a comment or inside code', async (box) => {
  const json = ['{"rom":"A.nes","genre":"x"}', '{"rom":"B.nes","genre":"y"}'];
  const loose = ['{rom: "A.nes", genre: "x"}', '{rom: "B.nes", genre: "y"}'];
  for (const [text, format] of [
    [`// My games\n${json.join('\n')}`, /JSON Lines/],
    [`/* My games,\n   all of them */\n[${json.join(',\n')}]`, /JSON/],
    [json.map((line) => `\x1e${line}\n`).join(''), /JSON/],
    [`export const games = [\n${loose.join(',\n')}\n];`, /source code/],
    ['return {\n{rom = "A.nes", genre = "x"},\n{rom = "B.nes", genre = "y"},\n}', /source code/],
    [loose.map((line) => `- ${line}\n`).join(''), /list of objects/],
  ]) {
    await assert.rejects(read(box, text), format, text);
  }
});

test('a table after a comment, or with braces in its cells, is still read', async (box) => {
  for (const text of ['// My games\nROM,Genre\nA.nes,x\n', '{ID},ROM,Genre\n{1},A.nes,x\n']) {
    assert.deepEqual((await read(box, text)).table.get('Genre/x'), ['A.nes'], text);
  }
});

test.run();
