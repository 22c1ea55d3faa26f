import { readMra } from '../../../src/formats/facets/mra.ts';
import { assert, test } from '../../support/test.js';

const MRA = `<misterromdescription>
  <name>Café & Co</name> <setname>cafe</setname>
  <!-- <year>1999</year> -->
  <Year>1984?</Year> <manufacturer>Société &amp; Fils</manufacturer>
  <category>Maze</category> <series></series> <region>unknown</region>
  <players>2-4 (simultaneous)</players> <rotation>vertical (cw)</rotation>
  <rom index="0"><year>2001</year><part>${'00 '.repeat(20_000)}</part></rom>
</misterromdescription>`;

test('an .mra gives the same facets however it was saved', async (box) => {
  const keys = ['Year/1984', 'Manufacturer/Société & Fils', 'Genre/Maze', 'Players/2-4', 'Rotation/Vertical'];
  const saved = [
    MRA,
    `\ufeff${MRA.replaceAll('\n', '\r\n')}`,
    Buffer.from(MRA, 'latin1'),
    Buffer.from(`\ufeff${MRA}`, 'utf16le'),
  ];
  // Wherever the part that is read ends, it may be in the middle of a character.
  for (const pad of ['', ' ']) saved.push(MRA.replace('<part>', `<part>${pad}${'é'.repeat(10_000)}`));
  for (const contents of saved)
    assert.deepEqual(await readMra(box.write('game.mra', contents)), { setName: 'cafe', keys });
});

test('an .mra that is cut off or missing gives only what is whole', async (box) => {
  const cut = box.write('cut.mra', MRA.slice(0, MRA.indexOf('Fils')));
  assert.deepEqual((await readMra(cut)).keys, ['Year/1984']);
  assert.deepEqual(await readMra(box.path('none.mra')), { setName: '', keys: [] });
});

test.run();
