import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const [SHA, MD5] = [{ hash: 'sha256' }, { hash: 'md5' }];
const TIME = 1_600_000_000;
const onDisk = (uuid, path = '/') => ({ binding: { type: 'ext4', uuid, path, ownMount: true } });
const changes = ({ changes }) => changes.map(({ change, path, what }) => [change, path, ...what].join(' '));

function writeFiles(box, files, time = TIME) {
  for (const [path, contents] of Object.entries(files)) fs.utimesSync(box.write(path, contents), time, time);
}

test('diff tells what the last scan changed', async (box) => {
  await storeCatalog(box, 'disk', [
    fileEntry('gone/a', '1', SHA),
    fileEntry('grown', '1', SHA),
    fileEntry('rot', 'aa', SHA),
    fileEntry('touched', '1', SHA),
  ]);
  assert.match((await box.alcove(['diff', 'disk'], { code: 2 })).stderr, /no earlier scan/);
  await storeCatalog(box, 'disk', [
    fileEntry('new', '1', SHA),
    fileEntry('grown', '22', SHA),
    fileEntry('rot', 'ab', SHA),
    fileEntry('touched', '1', { ...SHA, mtime: 5 }),
  ]);
  const { stdout, stderr } = await box.alcove(['diff', 'disk', '--exit-code'], { code: 1 });
  assert.equal(stdout, '- gone/\n- gone/a\n~ grown  (size 1B -> 2B)\n+ new\n~ rot  (contents)\n');
  assert.equal(stderr, '1 added, 2 removed, 2 changed; files compared: 3 by hash.\n');
  assert.ok(changes(await box.json(['diff', 'disk', '--metadata'])).includes('changed touched time'));
});

test('diff never takes an md5 for a changed sha256, nor unlisted members for removed ones', async (box) => {
  const zip = [fileEntry('x/a.zip', 'zip', { archive: true }), fileEntry('x/a.zip/in', '1', { member: true })];
  await storeCatalog(box, 'a', [fileEntry('x/same', '1', SHA), fileEntry('x/later', '1', SHA), ...zip]);
  await storeCatalog(box, 'b', [
    fileEntry('same', '1', { ...MD5, mtime: TIME + 1 }),
    fileEntry('later', '1', { ...MD5, mtime: TIME + 9 }),
    fileEntry('a.zip', 'zip'),
  ]);
  const report = await box.json(['diff', '-a', 'a:x', 'b']);
  assert.deepEqual(changes(report), ['changed later time']);
  assert.deepEqual(report.summary.compared, { hash: 0, 'name and size': 3, name: 0 });
  assert.match((await box.alcove(['diff', 'a:x', 'b', '--size-only', '--exit-code'])).stderr, /^No differences/);
});

test('diff against a folder reads only the files whose time has changed, unless asked', async (box) => {
  await storeCatalog(
    box,
    'disk',
    ['edited', 'rotted', 'touched'].map((name) => fileEntry(name, 'aa', SHA)),
  );
  writeFiles(box, { 'disk/rotted': 'ab', 'disk/skip.tmp': '' });
  writeFiles(box, { 'disk/edited': 'ab', 'disk/touched': 'aa' }, TIME + 100);
  assert.deepEqual(changes(await box.json(['diff', 'disk', './disk'])), ['changed edited contents', 'added skip.tmp']);
  assert.deepEqual(changes(await box.json(['diff', 'disk', './disk', '--hash', '--ignore', '*.tmp'])), [
    'changed edited contents',
    'changed rotted contents',
  ]);
});

test('verify tells rot from edits and missing files, and exits 1', async (box) => {
  const names = ['edited', 'fine', 'gone/x', 'grown', 'rotted', 'touched', 'caf\udce9'];
  await storeCatalog(box, 'disk', [
    ...names.map((name) => fileEntry(name, 'aa', SHA)),
    fileEntry('old', 'aa', MD5),
    fileEntry('plain', 'aa'),
  ]);
  writeFiles(box, { 'd/fine': 'aa', 'd/grown': 'aaa', 'd/rotted': 'ab', 'd/old': 'aa', 'd/plain': 'zz' });
  writeFiles(box, { 'd/edited': 'ab', 'd/touched': 'aa' }, TIME + 1);
  box.write('d/caf\udce9', 'aa');
  const { stdout, stderr } = await box.alcove(['verify', 'disk', '--source', 'd'], { code: 1 });
  assert.equal(
    stdout,
    'edited      disk:edited\nmissing     disk:gone/x\nedited      disk:grown\nrotted      disk:rotted\n',
  );
  assert.equal(stderr, '5 ok, 1 rotted, 2 edited, 1 missing; checked 8 by hash, 1 by name and size.\n');
  assert.deepEqual((await box.json(['verify', 'disk:fine', '--source', 'd'])).files, []);
  assert.match((await box.alcove(['verify', 'disk'], { code: 2 })).stderr, /--source/);
});

test('dupes goes by hash where it can, else by name and size, and says which', async (box) => {
  const zip = [
    fileEntry('z.zip', 'zipzipzip', { ...SHA, archive: true }),
    fileEntry('z.zip/song', '333', { member: true }),
  ];
  await storeCatalog(box, 'a', [
    fileEntry('photo', '55555', SHA),
    fileEntry('song', '333', SHA),
    fileEntry('x/note', 'ab', SHA),
    fileEntry('y/note', 'cd', SHA),
    fileEntry('empty', '', SHA),
    ...zip,
  ]);
  await storeCatalog(box, 'b', [fileEntry('=renamed', '55555', SHA), fileEntry('empty', '', SHA)]);
  await storeCatalog(box, 'c', [fileEntry('song', '333', MD5), fileEntry('other', '333', SHA)]);
  const { stdout, stderr } = await box.alcove(['dupes']);
  assert.equal(
    stdout,
    '5B, 2 copies on 2 disks, by hash\n  a:photo\n  b:=renamed\n3B, 3 copies on 2 disks, by name and size\n  a:song\n  c:other\n  c:song\n',
  );
  assert.equal(stderr, '2 sets with 3 extra copies (11B); matched 1 by hash, 1 by name and size.\n');
  assert.deepEqual(
    (await box.json(['dupes', '-a', 'a'])).sets[0].files.map(({ path }) => path),
    ['song', 'z.zip/song'],
  );
  assert.deepEqual((await box.json(['dupes', '-a', 'a', '--across'])).sets, []);
  const rows = parse((await box.alcove(['dupes', '--size', '+4', '--format', 'csv'])).stdout, { columns: true });
  assert.deepEqual(
    rows.map(({ path }) => path),
    ['photo', "'=renamed"],
  );
});

test('a file that two catalogs have recorded is not its own duplicate, nor its own backup', async (box) => {
  await storeCatalog(box, 'whole', [fileEntry('photos/a', '1', SHA)], onDisk('1'));
  await storeCatalog(box, 'photos', [fileEntry('a', '1', SHA)], onDisk('1', '/photos'));
  assert.deepEqual((await box.json(['dupes'])).sets, []);
  const { stdout, stderr } = await box.alcove(['coverage', 'photos']);
  assert.match(stdout, /^1 copy +1B +photos:a\n$/);
  assert.match(stderr, /photos and whole lie on one disk/);
});

test("separate folders of the system's disk count apart, with a warning", async (box) => {
  for (const name of ['a', 'b']) {
    const binding = { type: 'ext4', uuid: '1', path: `/home/${name}`, ownMount: false };
    await storeCatalog(box, name, [fileEntry('x', '1')], { binding });
  }
  const { stdout, stderr } = await box.alcove(['coverage', 'a']);
  assert.equal(stdout, '');
  assert.match(stderr, /warning: a and b are counted apart/);
});

test('where finds a file under any name by hash, and in archives by name and size', async (box) => {
  await storeCatalog(box, 'a', [
    fileEntry('renamed', 'abc', SHA),
    fileEntry('f', 'xyz', SHA),
    fileEntry('nil', '', SHA),
  ]);
  await storeCatalog(box, 'b', [fileEntry('again', 'abc', MD5), fileEntry('z.zip/f', 'abc', { member: true })]);
  writeFiles(box, { f: 'abc', empty: '' });
  assert.equal(
    (await box.alcove(['where', 'f'])).stdout,
    'a:renamed  (by hash)\nb:again  (by hash)\nb:z.zip/f  (by name and size)\n',
  );
  assert.deepEqual((await box.json(['where', 'a:f'])).copies, [{ index: 'b', path: 'z.zip/f', by: 'name and size' }]);
  assert.match((await box.alcove(['where', 'empty'], { code: 1 })).stderr, /^No copy in 2 catalogs/);
  assert.match((await box.alcove(['where', '.'], { code: 2 })).stderr, /alcove coverage/);
});

test('coverage counts disks, not copies', async (box) => {
  writeFiles(box, {
    'mine/alone': '1',
    'mine/twice': '22',
    'mine/thrice': '333',
    'mine/stale': '4444',
    'mine/empty': '',
  });
  await storeCatalog(
    box,
    'a',
    [fileEntry('x', '22', SHA), fileEntry('y', '22', SHA), fileEntry('z', '333', SHA), fileEntry('stale', '4445', SHA)],
    onDisk('1', '/a'),
  );
  await storeCatalog(box, 'a2', [fileEntry('x', '22', MD5)], onDisk('1', '/a2'));
  await storeCatalog(box, 'b', [fileEntry('old/thrice', '333')], onDisk('2'));
  const exposed = async (...args) =>
    (await box.json(['coverage', ...args])).files.map((file) => [file.path, file.copies, ...file.in]);
  assert.deepEqual(await exposed('mine'), [
    ['alone', 1],
    ['stale', 1],
  ]);
  assert.deepEqual(await exposed('mine', '--copies', '3'), [
    ['alone', 1],
    ['stale', 1],
    ['twice', 2, 'a', 'a2'],
  ]);
  assert.deepEqual(await exposed('b'), [['old/thrice', 1]]);
  const { stderr } = await box.alcove(['coverage', 'mine', '--exit-code'], { code: 1 });
  assert.match(stderr, /Fewer than 2 copies: 2 of 4 files \(5B\); matched 1 by hash, 1 by name and size\.\n$/);
});

test.run();
