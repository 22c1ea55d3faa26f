import fs from 'node:fs';
import { mountTmpfs } from '../support/disks.js';
import { changesOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { countTrials, IS_SOAK } from '../support/soak.js';
import { assert, test } from '../support/test.js';
import { applyCollection, changeSources, contentsOf, litterIn } from './collection.js';

const PAGE = 4096;
const FREE_PAGES = IS_SOAK ? [0, 1, 2, 3, 4, 6, 8, 10, 12, 16, 24] : [0, 3];
const WRITES = [['update', 'home', 'disk', 'nes'], ['db', 'put', 'fav/NES', 'C.nes'], ['apply']];
const options = { skip: without.root(), timeout: 300_000 };

function fill(box, folder, freePages) {
  const filler = box.write(`${folder}/filler`);
  fs.writeFileSync(filler, Buffer.alloc(Math.max(0, fs.statfsSync(filler).bavail - freePages) * PAGE, 1));
}

/** Each write works or names the cause, and each store stays as it was or takes in the change. */
async function tryWrites(box, cause, states) {
  let refusals = 0;
  for (const args of WRITES) {
    const { code, stderr } = await box.alcove(args, { code: 'any' });
    assert.doesNotMatch(stderr, /\n\s+at |\.alcove-/);
    if (code !== 0) assert.match(stderr, cause, `${args}: ${stderr}`);
    if (code !== 0) refusals++;
  }
  states.push(await contentsOf(box));
  return refusals;
}

async function assertRecovers(box, [before, ...between]) {
  for (const args of WRITES) await box.alcove(args);
  const after = await contentsOf(box);
  for (const store of Object.keys(before)) {
    assert.notEqual(after[store], before[store], store);
    for (const state of between) assert.ok([before[store], after[store]].includes(state[store]), store);
  }
  assert.deepEqual([await changesOf(box, ['plan']), await litterIn(box)], [[], []]);
}

for (const [what, folder] of Object.entries({ 'data folder': 'data', export: 'state', 'runtime folder': 'run' })) {
  test(
    `a full disk under the ${what} is named, costs nothing, and is forgotten once there is room`,
    async (box) => {
      await mountTmpfs(box, folder);
      await applyCollection(box);
      const states = [await contentsOf(box)];
      changeSources(box);
      let refusals = 0;
      const fillings = folder === 'data' ? FREE_PAGES : [0];
      for (const pages of fillings) {
        fill(box, folder, pages);
        refusals += await tryWrites(box, /the disk is full/, states);
        assert.deepEqual(await litterIn(box), []);
      }
      assert.ok(refusals > 0);
      fs.rmSync(box.path(folder, 'filler'));
      await assertRecovers(box, states);
      countTrials('Full disks', fillings.length, `the ${what}`);
    },
    options,
  );
}

test(
  'a read-only data folder can be searched and mounted, and refuses changes by name',
  async (box) => {
    await mountTmpfs(box, 'data');
    await applyCollection(box, { mounts: true });
    await box.run('mkdir', ['mnt/kept']);
    await box.alcove(['down']);
    box.mkdir('mnt/texts');
    const states = [await contentsOf(box)];
    await box.run('mount', ['-o', 'remount,ro', box.path('data')]);
    assert.deepEqual(await changesOf(box, ['apply']), ['mount Playlist/texts']);
    assert.deepEqual(await box.list('mnt/texts'), ['one.txt', 'two.txt']);
    changeSources(box);
    assert.equal(await tryWrites(box, /the file system is read-only/, states), WRITES.length);
    assert.deepEqual(states[1], states[0]);
    await box.alcove(['down']);
    assert.deepEqual(
      box.mounts().filter(({ type }) => type !== 'tmpfs'),
      [],
    );
    await box.run('mount', ['-o', 'remount,rw', box.path('data')]);
    await assertRecovers(box, states);
  },
  options,
);

test(
  'a full data folder stops no mount and no unmount, even where a mount point must be made or removed',
  async (box) => {
    await mountTmpfs(box, 'data');
    await applyCollection(box, { mounts: true });
    const mounted = box.mounts().length;
    for (const fillsWhile of ['mounted', 'down']) {
      if (fillsWhile === 'down') await box.alcove(['down']);
      fill(box, 'data', 0);
      await box.alcove(['down']);
      assert.equal(box.mounts().length, 1);
      await box.alcove(['apply']);
      assert.equal(box.mounts().length, mounted);
      fs.rmSync(box.path('data/filler'));
    }
  },
  options,
);

test.run();
