import fs from 'node:fs';
import { join } from 'node:path';
import { valuesOf } from '../../../src/store/facets/read.ts';
import { putRecord } from '../../../src/store/facets/write.ts';
import { countTrials } from '../../support/soak.js';
import { assert, test } from '../../support/test.js';

const NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'fixtures/power-cut.cjs'))}`;
const favourites = (box) => valuesOf(box.paths, 'fav/NES');
const copies = (box) =>
  ['own', 'spare'].map((folder) => {
    const path = box.path('data/facets', folder);
    return join(
      path,
      fs.readdirSync(path).find((name) => name.startsWith('fav-')),
    );
  });

/** Whether the write got through. */
async function putUntil(box, game, step, harm = '') {
  const env = { NODE_OPTIONS, CUT_AT: String(step), CUT_HARM: harm };
  const { code, signal } = await box.alcove(['db', 'put', 'fav/NES', game], { env, code: 'any' });
  assert.ok(code === 0 || signal === 'SIGKILL');
  return code === 0;
}

for (const harm of ['', 'halved', 'zeroed', 'lost']) {
  for (const old of [[], ['A.nes']]) {
    const which = old.length > 0 ? 'a later' : 'the first';
    test(
      `${which} favourite's write, ${harm || 'killed'} at each step, leaves the old state or the new`,
      async (box) => {
        let step = 0;
        for (let done = false; !done;) {
          fs.rmSync(box.paths.data, { recursive: true, force: true });
          for (const game of old) await putRecord(box.paths, 'fav/NES', game);
          done = await putUntil(box, 'B.nes', ++step, harm);
          const found = favourites(box);
          assert.deepEqual(found, done || found.includes('B.nes') ? [...old, 'B.nes'] : old);

          await putRecord(box.paths, 'fav/NES', 'C.nes');
          assert.deepEqual(favourites(box), [...found, 'C.nes']);
          const [own, spare] = copies(box).map((file) => fs.readFileSync(file, 'utf8'));
          assert.equal(own, spare);
          assert.equal(fs.readdirSync(box.path('data/facets/own')).length, 1);
        }
        assert.ok(step > (harm ? 2 : 8), `only ${step} steps`);
        countTrials(
          harm ? 'Power cuts' : 'Kills survived',
          step - 1,
          `${which} favourite's write, ${harm || 'killed'}`,
        );
      },
      { timeout: 120_000 },
    );
  }
}

test('a second power cut never hits the only good copy', async (box) => {
  for (const first of [1, 2]) {
    fs.rmSync(box.paths.data, { recursive: true, force: true });
    await putRecord(box.paths, 'fav/NES', 'A.nes');
    await putUntil(box, 'B.nes', first, 'zeroed');
    const found = favourites(box);
    await putUntil(box, 'C.nes', 1, 'halved');
    assert.deepEqual(favourites(box), found);
    assert.ok(found.includes('A.nes'));
  }
});

test('a changed byte anywhere in either copy costs nothing', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'A.nes');
  for (const file of copies(box)) {
    const good = fs.readFileSync(file);
    for (let at = 0; at < good.length; at++) {
      fs.writeFileSync(file, Buffer.from(good).fill(good[at] ^ 1, at, at + 1));
      assert.deepEqual(favourites(box), ['A.nes']);
    }
    fs.writeFileSync(file, good);
  }
});

test('two damaged copies, or a newer format, are refused by name and left as they are', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'A.nes');
  const good = fs.readFileSync(copies(box)[0], 'utf8');
  for (const [text, code] of [
    [good.slice(0, -9), 'damaged'],
    [good.replace('"format":1', '"format":2'), 'newer-format'],
  ]) {
    for (const file of copies(box)) fs.writeFileSync(file, text);
    await assert.rejects(putRecord(box.paths, 'fav/NES', 'B.nes'), { code, message: /facets\/own\/fav-/ });
    for (const file of copies(box)) assert.equal(fs.readFileSync(file, 'utf8'), text);
  }
});

test.run();
