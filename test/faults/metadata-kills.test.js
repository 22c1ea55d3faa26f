// A view's worker writes checksums and the notes of unmatched imports in the background, after `apply` has ended.
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { crc32 } from 'node:zlib';
import { isRunning } from '../../src/base/processes.ts';
import { dyingAt, KILLS_TIMEOUT, stepNumbers, stepsTaken, tryKills } from '../support/kills.js';
import { assert, test } from '../support/test.js';
import { filesIn, litterIn, savePoint } from './collection.js';

const STORED = /\/facets\/(checksums|unmatched)/;
/** Each of two files is written, renamed and has its folder synced, and a third is removed. */
const STEP_COUNT = 7;

const table = (game) => `ROM\tYear\n${game}\t1985\n`;

function storedFiles(box) {
  const files = filesIn(box, 'data/facets').filter((file) => STORED.test(file) && file.endsWith('.jsonl'));
  return Object.fromEntries(files.map((file) => [file, fs.readFileSync(box.path(file), 'utf8')]));
}

/** No row has a game's name, so a game is in this folder only once its checksum has been stored. */
const untilMazes = (box, games) =>
  box.until(async () => {
    const names = await box.list('view/Genre/Maze');
    return String(names.filter((name) => name.endsWith('.nes'))) === games;
  }, 60_000);

async function stopAll(box) {
  await box.alcove(['down']);
  await box.until(() => box.processes().length === 0);
}

/** Starts the view, with a worker that dies at a step. */
function applyDyingAt(box, step) {
  return box.alcove(['apply'], { code: 'any', env: dyingAt(box, step, { within: STORED, alone: true }) });
}

test(
  'a view that is killed while it stores checksums or match counts leaves each file old or new, and catches up',
  async (box) => {
    const row = (rom) => `game (\n comment "Row ${rom}"\n genre Maze\n rom ( crc ${crc32(rom).toString(16)} )\n)\n`;
    box.write('NES/genres.dat', row('first') + row('second'));
    box.write('NES/a.nes', 'first');
    const roms = box.path('NES');
    box.declare('FacetView', 'view', { collection: 'NES', source: roms, metadata: [roms], mount: box.path('view') });
    for (const name of ['mended', 'wrong']) {
      box.declare('FacetImport', name, { collection: 'NES', file: box.write(`${name}.tsv`, table('None.nes')) });
    }
    await box.alcove(['apply']);
    await untilMazes(box, 'a.nes');
    await box.until(() => Object.keys(storedFiles(box)).length === 3);
    await stopAll(box);
    const before = storedFiles(box);
    const restore = await savePoint(box);

    box.write('NES/b.nes', 'second');
    box.write('mended.tsv', table('a.nes'));
    box.write('wrong.tsv', table('Still None.nes'));
    await applyDyingAt(box, 0);
    await untilMazes(box, 'a.nes,b.nes');
    await box.until(() => stepsTaken(box).length >= STEP_COUNT);
    await stopAll(box);
    const after = storedFiles(box);
    assert.equal(stepsTaken(box).length, STEP_COUNT);
    for (const file of Object.keys(before)) assert.notEqual(after[file], before[file]);

    await tryKills(box, "a view's checksums and match counts", stepNumbers(box), async (step) => {
      await restore();
      await applyDyingAt(box, step);
      const last = await box.until(() => stepsTaken(box)[step - 1], 60_000);
      await box.until(() => !isRunning(Number.parseInt(last)));
      for (const [file, old] of Object.entries(before)) {
        assert.ok([old, after[file]].includes(storedFiles(box)[file]), `${file} after a kill at ${last}`);
      }

      await box.alcove(['apply']);
      await untilMazes(box, 'a.nes,b.nes');
      await box.until(() => isDeepStrictEqual(storedFiles(box), after));
      await stopAll(box);
      assert.deepEqual(await litterIn(box), []);
    });
  },
  { timeout: KILLS_TIMEOUT },
);

test.run();
