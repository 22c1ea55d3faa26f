import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { readIdentities } from '../../../../src/store/facets/identities.ts';
import { valuesOf } from '../../../../src/store/facets/read.ts';
import { deleteRecord, putRecord, putRecords, recordPlay } from '../../../../src/store/facets/write.ts';
import { writesBelow } from '../../../support/board.js';
import { mountGames, recentsOf } from '../../../support/facets.js';
import { flipMark, MisterMenu } from '../../../support/mister-menu.js';
import { mountProgram } from '../../../support/mount.js';
import { without } from '../../../support/needs.js';
import { countTrials } from '../../../support/soak.js';
import { assert, test } from '../../../support/test.js';

const identities = (box, collection = 'NES', sort = 'fav') => readIdentities(box.paths, { sort, collection });

/** Waits until the files in a folder of the view hold these texts. */
function untilHolds(box, view, folder, ...texts) {
  return box.until(async () => {
    const { stdout } = await box.run('sh', ['-c', 'find "$0" -type f -exec cat {} +', join(view.path, folder)], {
      code: 'any',
    });
    return stdout === texts.join('');
  });
}

function move(box, from, to) {
  box.mkdir(dirname(`games/${to}`));
  fs.renameSync(box.path(`games/${from}`), box.path(`games/${to}`));
}

test('a favourite and a play follow a rename, and a second look writes nothing', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'kite.nes');
  await recordPlay(box.paths, 'NES', 'kite.nes');
  const view = await mountGames(box, { 'kite.nes': 'kite', 'Same Size.nes': 'size' });
  await view.status();
  await box.until(() => identities(box, 'NES', 'rec').size === 1);
  move(box, 'NES/kite.nes', 'NES/USA/Kite (USA).nes');
  await box.until(async () => String(await box.list(`${view.path}/Favorites`)) === 'Kite (USA).nes');
  await box.until(() => String(recentsOf(box.paths, 'NES')) === 'Kite (USA).nes');
  assert.deepEqual(valuesOf(box.paths, 'fav/NES'), ['Kite (USA).nes']);
  await view.stop();

  const before = await writesBelow(box, 'data');
  const again = await mountGames(box, {}, { at: 'again' });
  assert.deepEqual((await again.status()).warnings, []);
  await again.stop();
  assert.equal(await writesBelow(box, 'data'), before);
});

test('a favourite never passes to a namesake, and status names it when its file is gone', async (box) => {
  const view = await mountGames(box, { 'Hacks/Kite.nes': 'loved' });
  await flipMark(await MisterMenu.at(view.path), 'Kite.nes', ['[ ] Favorite']);
  box.write('games/NES/Kite.nes', 'other');
  await box.until(async () => (await box.list(`${view.path}/A-Z/K`)).length === 2);
  await untilHolds(box, view, 'Favorites', 'loved');
  await box.until(() => String(valuesOf(box.paths, 'fav/NES')) === 'Hacks/Kite.nes');

  move(box, 'NES/Hacks/Kite.nes', 'away.nes');
  await box.until(async () => /favourite Hacks\/Kite\.nes is gone/.test((await view.status()).warnings));
  assert.deepEqual(await box.list(`${view.path}/Favorites`), []);
  move(box, 'away.nes', 'NES/Back.nes');
  await untilHolds(box, view, 'Favorites', 'loved');
  assert.deepEqual((await view.status()).warnings, []);
});

test('two games that change names keep their marks, and a favourite that is put anew goes by its name', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'A.nes');
  const view = await mountGames(box, { 'A.nes': 'first', 'B.nes': 'second' });
  await view.status();
  await box.until(() => identities(box).size === 1);
  move(box, 'NES/A.nes', 'A.nes');
  move(box, 'NES/B.nes', 'NES/A.nes');
  move(box, 'A.nes', 'NES/B.nes');
  await box.until(async () => String(await box.list(`${view.path}/Favorites`)) === 'B.nes');
  await box.until(() => String(valuesOf(box.paths, 'fav/NES')) === 'B.nes');
  await deleteRecord(box.paths, 'fav/NES');
  await putRecord(box.paths, 'fav/NES', 'A.nes');
  await untilHolds(box, view, 'Favorites', 'second');
});

test(
  'a ROM is followed into a zip, and a disc to its new tracks',
  async (box) => {
    await putRecords(box.paths, [
      ['fav/X', 'a.nes'],
      ['fav/X', 'd.cue'],
    ]);
    const files = { 'a.nes': 'rom', 'd.cue': 'FILE "d.bin" BINARY\n', 'd.bin': 'track' };
    const view = await mountGames(box, files, { collection: 'X' });
    await view.status();
    await box.until(() => identities(box, 'X').size === 2);
    await view.stop();
    await box.run('zip', ['-qm', 'Ace.zip', 'a.nes'], { cwd: box.path('games/X') });
    fs.rmSync(box.path('games/X/d.cue'));
    move(box, 'X/d.bin', 'X/Disc/Disc (Track 1).bin');
    const again = await mountGames(
      box,
      { 'Disc/Disc.cue': 'FILE "Disc (Track 1).bin" BINARY\n' },
      { collection: 'X', at: 'again' },
    );
    await box.until(async () => String((await box.list(`${again.path}/Favorites`)).sort()) === 'Ace.zip,Disc');
  },
  { skip: without.programs('zip') },
);

test('a power cut at any write of a rename leaves the favourite with its game', async (box) => {
  const NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, '../../../store/facets/fixtures/power-cut.cjs'))}`;
  const source = box.mkdir('games/NES');
  const spec = { source, collection: 'NES', recursive: true, archives: false, ignore: [], refine: false };
  await putRecord(box.paths, 'fav/NES', '0.nes');
  const first = await mountGames(box, { '0.nes': 'loved' }, { at: 'first' });
  await first.status();
  await box.until(() => identities(box).size === 1);
  await first.stop();
  // Two copies of the identities are written, and then two of the records.
  for (let step = 1; step <= 4; step++) {
    move(box, `NES/${step - 1}.nes`, `NES/Old ${step}/${step}.nes`);
    box.write(`games/NES/Hacks/${step - 1}.nes`, `hack${step}`);
    const env = { NODE_OPTIONS, CUT_AT: String(step), CUT_HARM: 'zeroed' };
    const cut = await mountProgram(box, 'mounts/facets', spec, { at: `cut${step}`, env }).catch(() => undefined);
    await cut?.status();
    await box.until(() => box.processes().length === 0);
    move(box, `NES/Old ${step}/${step}.nes`, `NES/${step}.nes`);
    const view = await mountGames(box, {}, { at: `after${step}` });
    await untilHolds(box, view, 'Favorites', 'loved');
    await box.until(() => String(valuesOf(box.paths, 'fav/NES')) === `${step}.nes`);
    await view.stop();
    countTrials('Power cuts', 1, `write ${step} after a game was renamed`);
  }
});

test('stored identities open whole, from the spare copy if the first is torn', (box) => {
  const stored = join(import.meta.dirname, '../../../formats/fixtures/identities-1');
  fs.cpSync(stored, box.path('data/identities'), { recursive: true });
  const expected = [['Kite.nes', { path: 'Hacks/Kite.nes', size: 5, mtimeMs: 1e12, contents: 'rom:5:1a2b3c4d' }]];
  assert.deepEqual([...identities(box)], expected);
  const [name] = fs.readdirSync(box.path('data/identities/own'));
  fs.truncateSync(box.path('data/identities/own', name), 120);
  assert.deepEqual([...identities(box)], expected);
});

test.run();
