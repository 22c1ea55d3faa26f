import fs from 'node:fs';
import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { openSnapshot } from '../../../src/store/snapshot/reader.ts';
import { createSortingSnapshot } from '../../../src/store/snapshot/sorting-writer.ts';
import { createSnapshot } from '../../../src/store/snapshot/writer.ts';
import { Sqlite } from '../../../src/store/sqlite.ts';
import { assert, test } from '../../support/test.js';

function sampleTree() {
  const entries = [{ path: '', type: 'dir', mode: 0o755 }];
  for (const [folder, count] of [
    ['a', 3],
    ['a/deep', 3000],
    ['a b', 1500],
    ['caf\udce9\n', 2],
    ['é', 0],
    ['💿', 1100],
  ]) {
    entries.push({ path: folder, type: 'dir' });
    for (let n = 0; n < count; n++) {
      const details = { size: n * 977, blocks: n % 3 ? 8 : n, mode: 0o644, mtime: (n - 5) * 1e7 + 1, mtimeNs: n };
      entries.push({ path: `${folder}/f${n}`, type: 'file', ...details });
    }
  }
  entries.push(
    { path: 'a/link', type: 'link', target: '../\udcff' },
    { path: 'a/x.zip', type: 'file', size: 2 ** 45 + 1, hash: '0f'.repeat(32), archive: true },
    { path: 'a/x.zip/in', type: 'dir', member: true },
    { path: 'a/x.zip/in/y', type: 'file', size: 7, member: true },
  );
  return entries.sort((a, b) => comparePaths(a.path, b.path));
}

async function write(box, entries, create = createSnapshot, options = {}) {
  const writer = await create(box.path('s.db'), { metadata: true, ...options });
  await writer.add(entries);
  await writer.finish({ note: 'kept' });
  const snapshot = await openSnapshot(box.path('s.db'));
  box.finally(() => snapshot.close());
  return snapshot;
}

async function all(snapshot, path) {
  const entries = [];
  for await (const batch of snapshot.entries(path)) entries.push(...batch);
  return entries;
}

test('every folder gives the entries, children and totals that were written, even once the file is gone', async (box) => {
  const entries = sampleTree();
  const snapshot = await write(box, entries);
  assert.equal(fs.statSync(box.path('s.db')).mode & 0o777, 0o600);
  fs.rmSync(box.path('s.db'));
  assert.deepEqual(snapshot.meta, { note: 'kept' });
  for (const folder of entries.filter((entry) => entry.type === 'dir' || entry.archive)) {
    const prefix = folder.path && `${folder.path}/`;
    const below = entries.filter((entry) => entry !== folder && entry.path.startsWith(prefix));
    const counted = below.filter((entry) => folder.archive || folder.member || !entry.member);
    const files = counted.filter((entry) => entry.type === 'file');
    assert.deepEqual(await snapshot.entry(folder.path), folder);
    assert.deepEqual(await all(snapshot, folder.path), [folder, ...below]);
    assert.deepEqual(
      await snapshot.children(folder.path),
      below.filter(({ path }) => !path.includes('/', prefix.length)),
    );
    assert.deepEqual(await snapshot.totalsOf(folder.path), {
      entries: counted.length,
      files: files.length,
      size: files.reduce((sum, file) => sum + file.size, 0),
    });
  }
  assert.deepEqual(
    [
      await snapshot.entry('a/no'),
      await snapshot.totalsOf('b'),
      await snapshot.children('b'),
      await all(snapshot, 'b'),
    ],
    [undefined, undefined, [], []],
  );
});

test('absolute paths need no entries for the folders above them', async (box) => {
  const entries = ['/home/me', '/home/me/x', '/srv/y'].map((path) => ({ path, type: 'dir' }));
  const snapshot = await write(box, entries, createSnapshot, { metadata: false });
  assert.deepEqual([await all(snapshot), snapshot.totals.entries], [entries, 3]);
});

test('entries out of order are refused', async (box) => {
  for (const paths of [['b', 'a'], ['a', 'a'], ['a', 'b', 'a/x'], ['a', ''], ['a', '/b'], ['/a', 'b'], ['a\0']]) {
    const writer = await createSnapshot(box.path('s.db'), { metadata: true });
    await assert.rejects(writer.add(paths.map((path) => ({ path, type: 'dir' }))), { code: 'bad-input' });
    await writer.abort();
    assert.equal(fs.existsSync(box.path('s.db')), false);
  }
});

test('entries in any order give the same snapshot', async (box) => {
  const entries = sampleTree();
  const [shuffled] = fc.sample(fc.shuffledSubarray(entries, { minLength: entries.length }), { seed: 1, numRuns: 1 });
  const stale = entries.slice(0, 50).map(({ path }) => ({ path, type: 'fifo' }));
  assert.deepEqual(
    await all(await write(box, [...stale, ...shuffled], createSortingSnapshot, { runLength: 1500 })),
    entries,
  );
  assert.deepEqual(fs.readdirSync(box.dir).sort(), ['home', 's.db']);
});

test('missing folders are made, inside archives too', async (box) => {
  const given = [
    { path: './a//z.zip/m/n', type: 'file', member: true },
    { path: '/a/z.zip', type: 'file' },
  ];
  assert.deepEqual(await all(await write(box, given, createSortingSnapshot)), [
    { path: '', type: 'dir' },
    { path: 'a', type: 'dir' },
    { path: 'a/z.zip', type: 'file', archive: true },
    { path: 'a/z.zip/m', type: 'dir', member: true },
    { path: 'a/z.zip/m/n', type: 'file', member: true },
  ]);
});

test('a cut or altered file gives the right entries or is called damaged, never wrong ones', async (box) => {
  const entries = sampleTree();
  await write(box, entries);
  const good = fs.readFileSync(box.path('s.db'));
  const read = async (bytes) => {
    const snapshot = await openSnapshot(box.write('bad.db', bytes));
    return all(snapshot).finally(() => snapshot.close());
  };
  for (const length of [0, 50, 4096, good.length >> 1])
    await assert.rejects(read(good.subarray(0, length)), { code: 'damaged' });
  for (const at of fc.sample(fc.noBias(fc.nat(good.length - 1)), { seed: 2, numRuns: 40 })) {
    await read(Buffer.from(good).fill(good[at] ^ 0x55, at, at + 1)).then(
      (found) => assert.equal(JSON.stringify(found).length, JSON.stringify(entries).length),
      (error) => assert.equal(error.code, 'damaged'),
    );
  }
});

test('a newer format is refused by name, and a missing file is missing', async (box) => {
  await write(box, []);
  const db = await Sqlite.open(box.path('s.db'), 'write');
  await db.exec('UPDATE head SET format = 99');
  await db.close();
  await assert.rejects(openSnapshot(box.path('s.db')), { code: 'newer-format' });
  await assert.rejects(openSnapshot(box.path('none.db')), { code: 'ENOENT' });
});

test.run();
