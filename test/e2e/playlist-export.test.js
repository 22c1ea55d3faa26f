import fs from 'node:fs';
import { readJsonFile, writeJsonFile } from '../../src/store/json-file.ts';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

/** Each file holds its own path. */
async function declare(box, files, spec) {
  for (const path of files) box.write(path, path);
  box.write('x.playlist', files.join('\n'));
  box.declare('Playlist', 'mix', { lists: '../x.playlist', mount: '../mix', ...spec });
  await box.alcove(['apply']);
}

const copy = async (box, options, flags = []) =>
  (await box.alcove(['export', 'mix', '--format', 'files', '-o', 'stick', ...flags], options)).stderr;
const onStick = (box) =>
  fs
    .readdirSync(box.path('stick'))
    .filter((name) => name[0] !== '.')
    .sort();

test('an exported M3U names the same files, whatever their names', async (box) => {
  const odd = box.write('m/two\nlines');
  await declare(box, ['m/é #1.mp3', 'm/caf\udce9'], { files: odd });
  const { stdout } = await box.alcove(['export', 'mix', '--format', 'm3u']);
  assert.equal(stdout, `#EXTM3U\n${box.dir}/m/é #1.mp3\nfile://${box.dir}/m/caf%E9\nfile://${box.dir}/m/two%0Alines\n`);
  for (let round = 0; round < 2; round++) await box.alcove(['export', 'mix', '--format', 'm3u', '-o', 'out.m3u']);
  box.declare('Playlist', 'again', { lists: '../out.m3u', mount: '../again' });
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('again'), await box.list('mix'));
  for (const [name, file, why] of [
    ['again', 'out.m3u', /own lists/],
    ['mix', 'm/é #1.mp3', /not an extended M3U/],
  ]) {
    assert.match((await box.alcove(['export', name, '--format', 'm3u', '-o', file], { code: 1 })).stderr, why);
  }
});

test('copies are real, keep their times, and only the stale among them are removed', async (box) => {
  await declare(box, ['m/a', 'm/b', 'm/c', 'm/d'], { numbered: true });
  fs.utimesSync(box.path('m/b'), 1e9, 1e9);
  box.write('stick/mine.txt');
  assert.match(await copy(box), /4 files copied/);
  assert.match(await copy(box), /0 files copied, 4 unchanged, 0 removed/);
  box.write('stick/003 c', 'retagged on the stick');
  box.write('m/d', 'a new take');
  box.write('x.playlist', 'm/b\nm/d\n');
  assert.match(await copy(box), /003 c has been changed.*1 file copied, 1 unchanged, 1 removed/s);
  assert.deepEqual(onStick(box), ['001 b', '002 d', '003 c', 'mine.txt']);
  assert.equal((await box.run('cat', ['stick/001 b', 'stick/002 d'])).stdout, 'm/ba new take');
  assert.equal(fs.lstatSync(box.path('stick/001 b')).mtimeMs, 1e12);
});

test("a file that is not the export's own is never replaced", async (box) => {
  await declare(box, ['m/a', 'm/b']);
  box.write('stick/b', 'mine');
  assert.match(await copy(box, { code: 1 }), /stick\/b is in the way/);
  assert.deepEqual(fs.readdirSync(box.path('stick')), ['b']);
});

test('a copy stays while its original is away, and empty folders go with their last copy', async (box) => {
  await declare(box, ['m/x/a', 'm/y/b', 'm/z/c', 'm/z/d'], { layout: 'tree' });
  await copy(box);
  fs.rmSync(box.path('m/x'), { recursive: true });
  assert.match(await copy(box), /x\/a is kept/);
  assert.deepEqual(onStick(box), ['x', 'y', 'z']);
  box.write('x.playlist', 'm/y/b\nm/z/c\n');
  assert.match(await copy(box), /x\/a is kept.*--force removes the 1 copy/s);
  assert.deepEqual([onStick(box), await box.list('stick/z')], [['x', 'y', 'z'], ['c']]);
  await copy(box, {}, ['--force']);
  assert.deepEqual([onStick(box), await box.list('stick/z')], [['y', 'z'], ['c']]);
});

test('a playlist that has become empty removes no copy that may be the last', async (box) => {
  const names = ['emptied', 'folder', 'gone', 'linked', 'safe'];
  await declare(
    box,
    names.map((name) => `m/${name}`),
  );
  await copy(box);
  for (const name of ['folder', 'gone', 'linked']) fs.rmSync(box.path(`m/${name}`));
  box.write('m/emptied', '');
  box.mkdir('m/folder');
  fs.symlinkSync(box.path('stick/linked'), box.path('m/linked'));
  box.write('x.playlist', '');
  for (let round = 0; round < 2; round++) await copy(box);
  assert.deepEqual(onStick(box), ['emptied', 'folder', 'gone', 'linked']);
});

test('a copy gives way to its original that has moved, and not to a namesake', async (box) => {
  await declare(box, ['m/a']);
  await copy(box);
  fs.renameSync(box.path('m'), box.path('n'));
  box.write('x.playlist', 'n/a');
  assert.doesNotMatch(await copy(box), /kept/);
  fs.rmSync(box.path('n/a'));
  box.write('o/a', 'o/a');
  box.write('x.playlist', 'o/a');
  assert.match(await copy(box, { code: 1 }), /may be the only copy.*--force/s);
  assert.equal(fs.readFileSync(box.path('stick/a'), 'utf8'), 'm/a');
  await copy(box, {}, ['--force']);
  assert.equal(fs.readFileSync(box.path('stick/a'), 'utf8'), 'o/a');
});

test('a waiting copy with no original is not cleared away when its name is taken', async (box) => {
  await declare(box, ['m/a', 'm/b']);
  await copy(box);
  const ledger = box.path((await box.run('find', ['stick', '-name', 'ledger.json'])).stdout.trim());
  const waiting = ledger.replace('ledger.json', readJsonFile(ledger, 1).copies[0].key);
  fs.renameSync(box.path('stick/a'), waiting);
  box.write('stick/a', 'something else');
  fs.rmSync(box.path('m/a'));
  box.write('m/b', 'a new take');
  assert.match(await copy(box, { code: 1 }), /stick\/a is in the way/);
  assert.equal(fs.readFileSync(waiting, 'utf8'), 'm/a');
});

test("--relative counts from the list's real folder, and the list reads back", async (box) => {
  await declare(box, ['m/x/a', 'm/#1 Hit', 'm/caf\udce9', 'n/b']);
  await box.alcove(['export', 'mix', '--relative', '-o', 'm/out.m3u8']);
  assert.equal(fs.readFileSync(box.path('m/out.m3u8'), 'utf8'), '#EXTM3U\nx/a\n./#1 Hit\ncaf%E9\n../n/b\n');
  fs.symlinkSync(box.mkdir('m/deep/lists'), box.path('link'));
  await box.alcove(['export', 'mix', '--relative', '-o', 'link/out.m3u8']);
  assert.match(fs.readFileSync(box.path('link/out.m3u8'), 'utf8'), /^\.\.\/\.\.\/x\/a$/m);
  box.declare('Playlist', 'again', { lists: '../link/out.m3u8', mount: '../again' });
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('again'), await box.list('mix'));
  assert.match(await copy(box, { code: 2 }, ['--relative']), /only for --format m3u/);
});

test('a copy that the playlist has come to name is not removed', async (box) => {
  await declare(box, ['m/a']);
  await copy(box);
  fs.rmSync(box.path('m/a'));
  box.write('x.playlist', 'stick/a');
  assert.match(await copy(box, { code: 1 }), /stick\/a, which is this export's own copy/);
  assert.equal(fs.readFileSync(box.path('stick/a'), 'utf8'), 'm/a');
});

test('copies that a killed export left waiting get their names, even if the original is away', async (box) => {
  await declare(box, ['m/a', 'm/b']);
  await copy(box);
  const ledger = box.path((await box.run('find', ['stick', '-name', 'ledger.json'])).stdout.trim());
  for (const { path, key } of JSON.parse(fs.readFileSync(ledger, 'utf8')).data.copies)
    fs.renameSync(box.path(`stick/${path}`), ledger.replace('ledger.json', key));
  fs.rmSync(box.path('m/a'));
  assert.match(await copy(box), /a is kept/);
  assert.equal((await box.run('cat', ['stick/a', 'stick/b'])).stdout, 'm/am/b');
});

test('a ledger that points outside its folder is refused', async (box) => {
  await declare(box, ['m/a']);
  await copy(box);
  const ledger = (await box.run('find', ['stick', '-name', 'ledger.json'])).stdout.trim();
  const { copies } = readJsonFile(box.path(ledger), 1);
  writeJsonFile(box.path(ledger), 1, { copies: [{ ...copies[0], path: '../m/a' }] });
  assert.match(await copy(box, { code: 1 }), /ledger.json is damaged/);
  assert.ok(fs.existsSync(box.path('m/a')));
});

test(
  'names are made in the order of the list, also after a change, and a full disk loses nothing',
  async (box) => {
    // Like FAT, tmpfs lists a folder by when its names were made.
    await box.run('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'stick', box.mkdir('stick')]);
    const listed = async () => (await box.run('ls', ['-U', 'stick'])).stdout.trim().split('\n');
    await box.run('touch', ['stick/1', 'stick/2']);
    const newestFirst = (await listed())[0] === '2';
    await box.run('rm', ['stick/1', 'stick/2']);
    const order = async () => (newestFirst ? (await listed()).reverse() : listed());
    await declare(box, ['m/z', 'm/a', 'm/k']);
    await copy(box);
    assert.deepEqual(await order(), ['z', 'a', 'k']);
    box.write('m/new', Buffer.alloc(2 << 20));
    box.write('x.playlist', 'm/k\nm/new\nm/z\nm/a');
    assert.match(await copy(box, { code: 1 }), /stick\/new: the disk is full/);
    assert.deepEqual(await order(), ['z', 'a', 'k']);
    box.write('m/new');
    assert.match(await copy(box), /1 file copied, 3 unchanged/);
    assert.deepEqual(await order(), ['k', 'new', 'z', 'a']);
  },
  { skip: without.root() },
);

test.run();
