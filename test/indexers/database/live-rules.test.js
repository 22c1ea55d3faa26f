// The follower reads folders with code of its own, so these tests hold it to what a scan from nothing gives.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { compareFolders } from '../../../src/indexers/database/live/compare-folders.ts';
import { foldChanges } from '../../../src/indexers/database/live/fold-changes.ts';
import { scanDatabase } from '../../../src/indexers/database/scan-database.ts';
import { appendToLog, loggedEntries } from '../../../src/store/changes/change-log.ts';
import { openSnapshot } from '../../../src/store/snapshot/reader.ts';
import { FollowedScan } from '../../../src/workers/live-database/followed-scan.ts';
import { setProcessEnv } from '../../support/environment.js';
import { stormIn } from '../../support/live.js';
import { assert, test } from '../../support/test.js';

const DEFAULTS = {
  skip: 'none',
  ignoreHidden: false,
  ignoreSymlinks: false,
  followSymlinks: false,
  gitignore: false,
  ignore: [],
  oneFileSystem: false,
};
const NAMES = ['a', 'b', 'c', '.hidden', 'x~', 'build'];
const IGNORE_TEXTS = ['', 'a\n', '/b\n!build\n', 'build/\n*~\n', 'c/*\n!c/a\n'];

async function entriesIn(file) {
  const snapshot = await openSnapshot(file);
  const lines = [];
  for await (const batch of snapshot.entries()) lines.push(...batch.map(({ type, path }) => `${type} ${path}`));
  await snapshot.close();
  return lines;
}

async function freshScan(box, rules) {
  await scanDatabase({ rules, output: box.path('fresh.db') });
  return entriesIn(box.path('fresh.db'));
}

/** Scans `tree` and follows it. `settle` waits until it has the entries given, or those of a new scan. */
async function follow(box, { dirs = ['.'], ...settings }, mostWatches = 1000) {
  const rules = { ...DEFAULTS, ...settings, dirs: dirs.map((dir) => box.path('tree', dir)) };
  const snapshot = box.path('live.db');
  await scanDatabase({ rules, output: snapshot });
  const hooks = { onWork() {}, onOverflow() {} };
  const followed = await FollowedScan.open(snapshot, rules, { mostWatches, wantsWrites: true }, hooks);
  box.finally(() => followed.close());
  const work = async (ms = 1000) => {
    followed.follower.checkSurroundings();
    await followed.follower.work(ms);
    followed.save();
  };
  const settle = async (wanted) => {
    wanted ??= await freshScan(box, rules);
    await box.until(async () => {
      await work();
      assert.deepEqual(await entriesIn(snapshot), wanted);
      return !followed.follower.hasWork;
    });
    assert.equal(loggedEntries(snapshot) ?? wanted.length, wanted.length);
  };
  await settle();
  return { rules, snapshot, followed, work, settle };
}

const RULE_SETS = {
  'ignore rules and hidden names': { ignore: ['*~', '/a/b', 'build/'], ignoreHidden: true, ignoreSymlinks: true },
  'ignore files that are edited': { gitignore: true, ignoreFiles: ['.more'], ignore: ['!/a'] },
  'skip: dirs': { skip: 'dirs', oneFileSystem: true },
  'skip: files': { skip: 'files', followSymlinks: true },
  'one root inside another': { dirs: ['.', 'kept/.inner/root'], ignoreHidden: true, ignore: ['/a'] },
};

for (const [seed, [title, settings]] of Object.entries(RULE_SETS).entries()) {
  test(`a storm ends as a new scan would, and so does the next scan or a fold: ${title}`, async (box) => {
    const inner = box.mkdir('tree/kept/.inner/root');
    const storms = [box.path('tree'), inner].map((tree) => stormIn(tree, box.mkdir('outside'), seed, NAMES));
    const blow = () => storms.forEach((change) => change());
    for (let done = 0; done < 200; done++) blow();
    const { rules, snapshot, work, settle } = await follow(box, settings);
    for (let round = 0; round < 10; round++) {
      for (let done = 1; done <= 60; done++) {
        blow();
        if (done % 20 === 0) await sleep(5).then(() => work(1));
      }
      await settle();
      box.write(`tree/${['.gitignore', '.more', '.ignore'][round % 3]}`, IGNORE_TEXTS[round % 5]);
      if (round % 4 === 3) fs.rmSync(box.path('tree/.gitignore'), { force: true });
      await settle();
    }
    const wanted = await freshScan(box, rules);
    await foldChanges({ snapshot, output: box.path('folded.db'), id: 'folded' }, () => {});
    assert.deepEqual(await entriesIn(box.path('folded.db')), wanted);
    await scanDatabase({ rules, previous: snapshot, output: box.path('next.db') });
    assert.deepEqual(await entriesIn(box.path('next.db')), wanted);
  });
}

test('linked folders are followed under each of their names, and loops end', async (box) => {
  box.write('tree/real/one');
  box.write('elsewhere/two');
  const { settle } = await follow(box, { followSymlinks: true });
  for (const [name, target] of Object.entries({
    twin: 'real',
    far: '../elsewhere',
    'real/up': '..',
    file: 'real/one',
  })) {
    fs.symlinkSync(target, box.path('tree', name));
  }
  await settle();
  box.write('elsewhere/sub/three');
  box.write('tree/real/four');
  await settle();
  fs.unlinkSync(box.path('tree/twin'));
  await settle();
  box.write('tree/real/five');
  await settle();
});

test('a root that appears is read, one that goes keeps its entries, and one that is replaced is read anew', async (box) => {
  const { snapshot, settle } = await follow(box, { dirs: ['above/root'] });
  box.write('tree/above/root/one');
  await settle();
  const before = await entriesIn(snapshot);
  assert.equal(before.length, 2);
  fs.renameSync(box.path('tree/above'), box.path('tree/moved'));
  await settle(before);
  box.write('tree/above/root/two');
  await settle();
});

test('a tree deeper than the longest path is followed', async (box) => {
  const { settle } = await follow(box, { dirs: [box.mkdir('tree')] });
  const descend = (last) =>
    box.run('bash', ['-c', `for n in {1..30}; do mkdir -p "$0"; cd "$0"; done; touch ${last}`, 'n'.repeat(200)], {
      cwd: box.path('tree'),
    });
  for (const name of ['one', 'two']) await descend(name).then(() => settle());
});

test('folders beyond the last watch are left to the timer, whose comparison obeys the ignore files above them', async (box) => {
  for (const name of ['a/1', 'b/deep/2', 'c/3', 'c/gone']) box.write(`tree/${name}`);
  box.write('tree/.gitignore', '*.o\n');
  setProcessEnv(box, 'ALCOVE_PLAIN_FS', '1');
  const { rules, snapshot, followed } = await follow(box, { gitignore: true }, 2);
  const tops = [...followed.follower.unfollowed].map(({ path }) => path);
  assert.deepEqual(tops, [box.path('tree/b'), box.path('tree/c')]);
  assert.deepEqual((await compareFolders({ rules, snapshot, tops }, () => {})).changes, []);

  for (const name of ['b/deep/new/4', 'c/5.o']) box.write(`tree/${name}`);
  fs.rmSync(box.path('tree/c/gone'));
  const { changes } = await compareFolders({ rules, snapshot, tops }, () => {});
  appendToLog(
    snapshot,
    changes.map(([, folders]) => ({ folders, entries: 0 })),
  );
  assert.deepEqual(await entriesIn(snapshot), await freshScan(box, rules));
});

test.run();
