import fs from 'node:fs';
import { join } from 'node:path';
import { comparePaths } from '../../src/base/bytes.ts';
import { changeFields } from '../../src/store/fields/changes.ts';
import { tidyFields } from '../../src/store/fields/fields.ts';
import { openFields } from '../../src/store/fields/store.ts';
import { compactFields } from '../../src/store/fields/write.ts';
import { storeFields } from '../support/fields.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const databaseIn = (box) => ({ kind: 'Database', folder: `${box.paths.data}/db`, scans: [{ id: 'one' }] });
const track = (path, title, size = 1) => ({ path, size, mtime: 5, fields: { title } });

function reading(folder, read) {
  const store = openFields(folder);
  try {
    return read(store);
  } finally {
    store.close();
  }
}

const titles = (folder) => reading(folder, (store) => [...store.records()].map(({ fields }) => fields.title));

test('records come back as they were written, in order and by path', async (box) => {
  const index = databaseIn(box);
  const records = Array.from({ length: 9000 }, (_, at) => ({
    path: `/m/${at % 90}/é\udce9 ${at}.mp3`,
    size: at,
    mtime: at - 10,
    mtimeNs: 7,
    inode: at % 2 ? at : `9007199254740993${at}`,
    ...(at % 3 === 0 && { fields: { title: `T${at}`, genre: ['Jazz', `G${at % 7}`], year: 1950, duration: 1.5 } }),
    ...(at % 3 === 1 && { broken: 'cut off' }),
  })).sort((a, b) => comparePaths(a.path, b.path));
  await storeFields(index, records, { read: 3 });
  reading(index.folder, (store) => {
    assert.deepEqual([store.scan, store.meta, store.file.directory.groups.length], ['one', { read: 3 }, 2]);
    assert.deepEqual([...store.records()], records);
    for (const record of [...records.slice(8000), records[0]]) assert.deepEqual(store.get(record.path), record);
    assert.equal([...store.records('/m/9')].length, 100);
    assert.equal(store.get('/m/9'), undefined);
    assert.equal(store.get('/a'), undefined);
    const last = records.at(-1);
    assert.equal(store.get(last.path, { ...last, size: 0.5 }), undefined);
    assert.deepEqual(store.findMoved({ ...last, path: '/other' }), last);
    assert.deepEqual(store.findMoved({ ...last, path: `/copy${last.path}`, inode: 1 }), last);
    assert.equal(store.findMoved({ ...last, path: '/other', inode: 1 }), undefined);
  });
});

test('changes are appended, merged by readers, and taken in by compaction', async (box) => {
  const index = databaseIn(box);
  await storeFields(index, [track('/a/1', 'one'), track('/a/2', 'two', 2), track('/ab', 'three')]);
  const before = fs.statSync(`${index.folder}/fields`);
  changeFields(index.folder, { put: [track('/a/3', 'gone'), track('/ab', 'retagged')] });
  changeFields(index.folder, { remove: ['/a'], put: [track('/a/0', 'new'), track('/z', 'last')] });
  assert.equal(fs.statSync(`${index.folder}/fields`).ino, before.ino);
  assert.deepEqual(titles(index.folder), ['new', 'retagged', 'last']);
  reading(index.folder, (store) => {
    assert.equal(store.get('/a/1'), undefined);
    assert.equal(store.findMoved(track('/b/2', '', 2)).fields.title, 'two');
  });
  const log = fs.readFileSync(`${index.folder}/fields.changes`);
  changeFields(index.folder, { put: [track('/z', 'later')] });
  await compactFields(index);
  // A crash just after the commit would leave the old log.
  fs.writeFileSync(`${index.folder}/fields.changes`, log);
  assert.deepEqual(titles(index.folder), ['new', 'retagged', 'later']);
});

test('a change that was cut off at any byte is not made, and the next one is', async (box) => {
  const index = databaseIn(box);
  const log = `${index.folder}/fields.changes`;
  await storeFields(index, []);
  changeFields(index.folder, { put: [track('/1', 'one')] });
  const sound = fs.statSync(log).size;
  changeFields(index.folder, { remove: ['/1'], put: [track('/2', 'two')] });
  const whole = fs.readFileSync(log);
  for (let length = sound; length < whole.length; length++) {
    fs.writeFileSync(log, whole.subarray(0, length));
    assert.deepEqual(titles(index.folder), ['one']);
  }
  changeFields(index.folder, { put: [track('/3', 'three')] });
  assert.deepEqual(titles(index.folder), ['one', 'three']);
});

test('a catalog keeps the fields of its kept scans, and no others', async (box) => {
  const [old, gone, edited] = [fileEntry('a', 'x'), fileEntry('b', 'x'), fileEntry('a', 'xx')];
  const tagged = (entry, title) => ({ ...entry, fields: { title } });
  await storeFields(await storeCatalog(box, 'disk', [old, gone]), [tagged(old, 'old'), tagged(gone, 'gone')]);
  const index = await storeCatalog(box, 'disk', [edited]);
  const known = () =>
    reading(index.folder, (store) => [old, gone, edited].map((e) => store.get(e.path, e)?.fields.title));
  for (let round = 0; round < 2; round++) await storeFields(index, [tagged(edited, 'edited')]);
  assert.deepEqual(titles(index.folder), ['edited']);
  assert.deepEqual(known(), ['old', 'gone', 'edited']);
  await storeFields({ ...index, scans: index.scans.slice(0, 1) }, [tagged(edited, 'edited')]);
  assert.deepEqual(known(), [undefined, undefined, 'edited']);
});

test('a changed byte is reported, and never gives a wrong answer', async (box) => {
  const index = databaseIn(box);
  const file = `${index.folder}/fields`;
  await storeFields(index, [track('/a', 'one')]);
  const sound = fs.readFileSync(file);
  for (let at = 0; at < sound.length; at += 3) {
    fs.writeFileSync(file, sound.with(at, sound[at] ^ 1));
    const readAll = (store) => [
      [...store.records()],
      ...Object.values(store.file.directory.groups[0].sections).map((place) => store.file.section(...place)),
    ];
    assert.throws(() => reading(index.folder, readAll), { code: /damaged|newer-format/ }, `byte ${at}`);
  }
});

test('the frozen files of format 1 are read whole', () => {
  reading(join(import.meta.dirname, '../formats/fixtures/fields-1'), (store) => {
    const stamp = { size: 3, mtime: -5, mtimeNs: 7, ctime: 9 };
    const song = { title: 'Só What', artist: ['Miles Davis'], albumartist: ['Miles'], album: 'Kind of Blue' };
    const numbers = { year: 1959, track: 1, disc: 2, duration: 562.5, bitrate: 320_000 };
    const photo = { taken: '2019-07-14T10:22:33', camera: 'NIKON D70', width: 600, height: 400 };
    assert.deepEqual(
      [...store.records()],
      [
        { path: '/m/a/caf\udce9.flac', ...stamp, inode: 11, fields: { ...song, genre: ['Jazz', 'Modal'], ...numbers } },
        { path: '/m/b.jpg', ...stamp, inode: '9007199254740993', fields: photo },
        { path: '/m/broken.mp3', ...stamp, broken: 'cut off' },
        { path: '/m/new.mp3', ...stamp, fields: { title: 'New' } },
      ],
    );
    assert.equal(store.file.group(0).folded('title').toString(), 'so what');
  });
});

test('only sound values are stored', () => {
  const given = { title: ' a\0b\x1f ', artist: 'One', genre: ['A', '', 'A', 3], year: '1', track: NaN, taken: 'soon' };
  assert.deepEqual(tidyFields(given), { title: 'a b', artist: ['One'], genre: ['A'] });
  assert.equal(tidyFields({ album: 'x'.repeat(5000) }).album.length, 1000);
  assert.equal(tidyFields({ gps: 1 }), undefined);
});

test.run();
