import fs from 'node:fs';
import { join } from 'node:path';
import { readLedger, workFolder } from '../../../src/fs/copies/playlist/ledger.ts';
import { planList } from '../../../src/fs/copies/playlist/list-beside.ts';
import { copyFolderAt } from '../../../src/fs/copies/playlist/open-folder.ts';
import { planCopies, warningsOf } from '../../../src/fs/copies/playlist/plan.ts';
import { readTargetBinding } from '../../../src/store/copy-targets.ts';
import { assert, test } from '../../support/test.js';

const FROZEN = join(import.meta.dirname, '../../formats/fixtures/copies-1');
const onFile = () => undefined;

test('a file of 4 GiB is left out on FAT, and an export stops at it', (box) => {
  const wanted = [2 ** 32 - 1, 2 ** 32].map((size) => {
    fs.truncateSync(box.write(`m/${size}`), size);
    return { path: String(size), source: box.path(`m/${size}`) };
  });
  const folder = { ...copyFolderAt(box.path('stick'), 'car'), type: 'vfat' };
  const plan = planCopies(folder, wanted, { whenBlocked: 'skip', onFile });
  assert.deepEqual(
    [plan.missing.map(({ path }) => path), warningsOf(plan)],
    [['4294967295'], ['4294967296 is not copied: FAT holds no file of 4 GiB or more']],
  );
  assert.throws(() => planCopies(folder, wanted, { whenBlocked: 'stop', onFile }), /4294967296: FAT holds no/);
});

test('a frozen folder of copies and the record of its disk open whole', (box) => {
  fs.cpSync(FROZEN, box.dir, { recursive: true });
  const { type, path, ownMount } = readTargetBinding(box.paths, '/srv/stick/car');
  assert.deepEqual([type, path, ownMount], ['tmpfs', '/car', true]);

  const ledger = readLedger(box.path('car', workFolder('car')));
  assert.deepEqual(
    ledger.map(({ path, source, size, hash, unlisted, unmatched }) => [
      path,
      source,
      size,
      hash.length,
      unlisted,
      unmatched,
    ]),
    [
      ['one.mp3', '/srv/music/one.mp3', 3, 64, undefined, undefined],
      ['two.mp3', '/srv/music/two.mp3', 3, 64, undefined, true],
      ['cover.jpg', '/srv/music/cover.jpg', 3, 64, true, undefined],
    ],
  );
  // Git keeps no times.
  for (const copy of ledger) fs.utimesSync(box.path('car', copy.path), 1e9, 1e9);
  const folder = copyFolderAt(box.path('car'), 'car');
  const plan = planCopies(folder, [], { whenBlocked: 'skip', onFile });
  const list = planList(folder, 'car', [], plan);
  assert.deepEqual([plan.spared.length, plan.isDone, list.state, list.own.length], [3, true, 'current', 1]);
});

test.run();
