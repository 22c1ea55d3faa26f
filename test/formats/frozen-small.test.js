// The frozen samples of the smaller formats. As with frozen.test.js, none of them is ever changed.
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../src/base/digest.ts';
import { readLedger, workFolder } from '../../src/fs/copies/playlist/ledger.ts';
import { copyFolderAt } from '../../src/fs/copies/playlist/open-folder.ts';
import { planCopies } from '../../src/fs/copies/playlist/plan.ts';
import { Bookmark, readBookmark } from '../../src/indexers/compare/verify-bookmark.ts';
import { checkoutsInForce, cloneFolder, readContents } from '../../src/reconciler/watch/checkout.ts';
import { readJsonFile, writeJsonFile } from '../../src/store/json-file.ts';
import { hashesIn } from '../support/copies.js';
import { linesAs } from '../support/older-tools.js';
import { assert, test } from '../support/test.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');

const thaw = (name, folder) => fs.cpSync(join(FIXTURES, name), folder, { recursive: true });

test("a frozen working copy of the catcli alias answers in its file's place", async (box) => {
  // The file is no catalog, so every answer must come from the copy.
  const file = box.write('catcli.catalog', 'not read');
  const folder = box.path('data/catcli', digest(file));
  thaw('catcli-1', folder);
  // A copy counts only for the very file that it was made from.
  const { ino, size, mtimeNs, ctimeNs } = fs.statSync(file, { bigint: true });
  const record = join(folder, 'copy.json');
  writeJsonFile(record, 1, { ...readJsonFile(record, 1), stamp: [ino, size, mtimeNs, ctimeNs].join(' ') });
  assert.deepEqual(await linesAs(box, ['catcli', 'find', 'one']), ['dvd/one.txt 3 2001-09-09 01:46:40 [storage:dvd]']);
  assert.match(
    (await linesAs(box, ['catcli', 'ls']))[0],
    /^storage: dvd .nbfiles:1.totsize:3.*date:2026-12-31 16:14:36/,
  );
});

test('a frozen ledger that has no hashes knows its copy by size and time', (box) => {
  thaw('ledger-1', box.path('car'));
  const [{ path, source, size, mtimeMs, hash }] = readLedger(box.path('car', workFolder('car')));
  assert.deepEqual([path, source, size, mtimeMs, hash], ['one.mp3', '/srv/music/one.mp3', 3, 1e12, undefined]);
  // Git keeps no times.
  fs.utimesSync(box.path('car', path), 1e9, 1e9);
  const plan = planCopies(copyFolderAt(box.path('car'), 'car'), [], { whenBlocked: 'skip', onFile() {} });
  assert.equal(plan.spared.length, 1);
});

for (const [name, entries] of [
  ['clone-without-contents', undefined],
  [
    'clone-1',
    [
      ['conf', 'folder'],
      ['conf/raw.yaml', 'file'],
    ],
  ],
]) {
  test(`the frozen ${name} gives its commit and its manifests`, (box) => {
    thaw(name, box.paths.data);
    const [{ source, commit, manifests }] = checkoutsInForce(box.paths);
    assert.deepEqual([commit.slice(0, 8), fs.readdirSync(manifests)], ['e39aa61c', ['raw.yaml']]);
    assert.deepEqual(readContents(cloneFolder(box.paths, source))?.entries, entries);
  });
}

test("a verify's frozen bookmark is read whole, and is what is written", (box) => {
  const frozen = join(FIXTURES, 'bookmark-1');
  const state = readBookmark(frozen, '');
  assert.deepEqual(state, { startedAt: 1714571107000, after: 'b/last', again: new Set(['a/rotted']) });
  new Bookmark(box.mkdir('catalog'), '', state).save();
  assert.deepEqual(hashesIn(box.path('catalog')), hashesIn(frozen));
});

test.run();
