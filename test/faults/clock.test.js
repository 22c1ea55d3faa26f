import { join } from 'node:path';
import { changesOf, startWatch, untilListed } from '../support/machine.js';
import { assert, test } from '../support/test.js';
import { CATALOG, declareCollection } from './collection.js';

const YEAR = 365 * 86_400_000;
const TO_1970 = -Date.now() + 60_000;

/** Gives a function that sets the clock of everything that the sandbox starts. */
function clockOf(box) {
  box.env.NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'fixtures/shift-clock.cjs'))}`;
  box.env.CLOCK_SHIFT = box.write('clock', '0');
  return (shift) => box.write('clock', String(shift));
}

test('each jump of the clock costs one scan, and the order of scans and plays does not follow it', async (box) => {
  const setClock = clockOf(box);
  declareCollection(box, { catalog: { ...CATALOG, refresh: '1d', keep: 3 } });
  await box.alcove(['apply']);
  for (const [name, shift] of Object.entries({ future: 80 * YEAR, epoch: TO_1970, present: 0 })) {
    setClock(shift);
    box.write(`disk/${name}`);
    assert.deepEqual(await changesOf(box, ['apply']), [
      'scan Catalog/disk',
      'export Catalog/disk',
      'index Database/home',
    ]);
    assert.deepEqual(await changesOf(box, ['apply']), []);
    await box.alcove(['db', 'put', 'rec/NES', name]);
  }
  assert.deepEqual((await box.alcove(['db', 'get', 'rec/NES'])).stdout.match(/future|epoch|present/g), [
    'present',
    'epoch',
    'future',
  ]);
  await box.alcove(['undo', 'disk']);
  assert.equal(
    (await box.alcove(['find', 'future|epoch|present', '--in', 'disk'])).stdout,
    'disk:epoch\ndisk:future\n',
  );
});

test('watch heals and refreshes after the clock has gone back under it', async (box) => {
  const setClock = clockOf(box);
  declareCollection(box, { mounts: true });
  box.declare('Database', 'home', { dirs: '../files', refresh: '2s' });
  const watch = startWatch(box);
  await untilListed(box, 'mnt/texts', ['one.txt', 'two.txt']);
  setClock(TO_1970);
  box.write('files/three.txt');
  await box.run('fusermount', ['-uz', 'mnt/texts']);
  await untilListed(box, 'mnt/texts', ['one.txt', 'three.txt', 'two.txt']);
  await watch.stop();
});

test.run();
