import fs from 'node:fs';
import { without } from '../../support/needs.js';
import { linesAs, unmountFromOutside } from '../../support/older-tools.js';
import { ALCOVE } from '../../support/sandbox.js';
import { assert, test } from '../../support/test.js';

const HELLO = '2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824';
const shell = async (box, line) => (await box.run('sh', ['-c', line])).stdout;

function cdrom(box) {
  box.write('cdrom/album/track\udce9', 'hello');
  fs.utimesSync(box.path('cdrom/album'), 15e8, 15e8);
  fs.utimesSync(box.write('cdrom/song', 'hello'), 16e8, 16e8);
  fs.symlinkSync('song', box.path('cdrom/link'));
}

test('the lister writes the keys that it is asked for, and replaces nothing', async (box) => {
  cdrom(box);
  const lister = (args, options) => linesAs(box, ['catalogfs_lister', ...args.split(' ')], options);
  const record = (folder) => fs.readFileSync(box.path(folder, 'song'), 'utf8');
  assert.deepEqual(
    (await lister('--sha256 cdrom index')).map((line) => line.slice(0, 9)),
    Array(4).fill('[ OK  ]: '),
  );
  const keys =
    'CatalogFS size blocks mode uid gid atime mtime ctime atimensec mtimensec ctimensec nlink blksize sha256 ';
  assert.equal(record('index').replace(/=.*\n/g, ' '), keys);
  assert.deepEqual(
    [fs.readlinkSync(box.path('index/link')), fs.statSync(box.path('index/album')).mtimeMs],
    ['song', 15e11],
  );
  await lister('-x -d index small');
  assert.equal(record('small'), `CatalogFS=3\nsize=5\nsha256=${HELLO}\n`);
  await lister('-t cdrom timed');
  assert.equal(record('timed'), 'CatalogFS=3\nsize=5\nmtime=1600000000\nmtimensec=0\n');
  box.write('cdrom/song', 'changed');
  box.write('cdrom/album/late');
  const errors = (lines) => lines.filter((line) => line.startsWith('[ERROR]: ')).length;
  assert.deepEqual([errors(await lister('-c cdrom index')), errors(await lister('cdrom index'))], [0, 4]);
  assert.match(record('index'), /^size=5$/m);
  await lister('cdrom cdrom/inside');
  assert.deepEqual(await box.list('cdrom/inside'), ['album', 'link', 'song']);
  for (const [args, code] of [
    ['absent x', 255],
    ['cdrom/song x', 254],
    ['-s -x index x', 251],
    ['cdrom', 2],
    ['--sha cdrom x', 2],
  ])
    await lister(args, { code });
  assert.match((await lister('--help'))[0], /^Usage: catalogfs_lister/);
});

test("the mounts in CatalogFS's README work", async (box) => {
  cdrom(box);
  const catalogfs = (args, options) => linesAs(box, ['catalogfs', ...args], options);
  await catalogfs([box.mkdir('index')]);
  await box.run('cp', ['-RT', 'cdrom', 'index']);
  await unmountFromOutside(box, 'index');
  assert.match(fs.readFileSync(box.path('index/song'), 'utf8'), /^CatalogFS=3\nsize=5\n/);
  for (const args of [['index'], [`--source=${box.path('index')}`, box.mkdir('view')]]) {
    await catalogfs(['-o', 'ro', ...args]);
    assert.equal((await box.run('stat', ['-c', '%s', `${args.at(-1)}/song`])).stdout, '5\n');
    assert.match((await box.run('rm', [`${args.at(-1)}/song`], { code: 1 })).stderr, /Read-only/);
    await unmountFromOutside(box, args.at(-1));
  }
  for (const [args, code] of [
    [[], 255],
    [['absent'], 255],
    [['--source=absent', 'view'], 255],
    [['-o', 'frob', 'view'], 1],
  ])
    await catalogfs(args, { code });
  assert.match((await catalogfs(['--help']))[0], /^Usage: catalogfs/);
});

test('a mount in the foreground ends with its mount, and takes it away on a signal', async (box) => {
  for (const end of [() => box.run('fusermount', ['-u', 'index']), (child) => child.kill('SIGINT')]) {
    const child = box.start(process.execPath, [ALCOVE, 'as', 'catalogfs', '-f', box.mkdir('index')]);
    await box.until(async () => (await box.json(['status'])).resources[0].state === 'ready');
    await end(child);
    assert.equal((await child.done).code, 0);
    await box.until(() => box.mounts().length === 0 && box.processes().length === 0);
  }
});

function playlist(box) {
  for (const file of [
    'lists/file1',
    'lists/documents/file1',
    'bin/program',
    'etc/keyboard',
    'home/keyboard',
    'program',
  ])
    box.write(file, `${file}\n`);
  box.write('lists/example.playlist', `file1\n../bin/program\n${box.path('etc/keyboard')}\ndocuments/file1\nabsent\n`);
  box.mkdir('mnt');
}

test("the mounts in PlaylistFS's README work", async (box) => {
  playlist(box);
  const args = [
    'lists/example.playlist',
    '--file',
    'home/keyboard',
    '--symlink',
    '/etc/mtab',
    '--file',
    'program',
    'mnt',
  ];
  assert.match((await box.alcove(['as', 'playlistfs', ...args])).stderr, /^warning: .*absent/);
  assert.deepEqual(await box.list('mnt'), ['file1', 'keyboard', 'mtab', 'program']);
  assert.equal(
    await shell(box, 'cd mnt; cat file1 keyboard program; readlink mtab'),
    'lists/documents/file1\nhome/keyboard\nprogram\n/etc/mtab\n',
  );
  assert.equal(
    await shell(box, 'cd mnt; ln -s x soft; ln program hard; rm program; cat hard ../program'),
    'program\nprogram\n',
  );
  await unmountFromOutside(box, 'mnt');
  await box.alcove(['as', 'playlistfs', '-S', ...args]);
  assert.equal(await shell(box, 'readlink mnt/program'), `${box.path('program')}\n`);
  await unmountFromOutside(box, 'mnt', without.root() ? undefined : ['umount']);
  for (const entries of [['file1', 'keyboard', 'program'], undefined]) {
    await box.alcove(['as', 'playlistfs_mount', 'lists/example.playlist']);
    assert.deepEqual(box.mounts().length > 0 ? await box.list('lists/example playlist') : undefined, entries);
  }
  const toggle = ['as', 'playlistfs_mount', 'lists/example.playlist', '-S', '--file', 'program'];
  await box.alcove(toggle);
  assert.equal(await shell(box, 'readlink "lists/example playlist/program"'), `${box.path('program')}\n`);
  await box.alcove(toggle);
  await box.alcove([...toggle, '--nonsense'], { code: 1 });
  assert.equal(fs.existsSync(box.path('lists/example playlist')), false);
  assert.match((await linesAs(box, ['playlistfs', '--help-all']))[0], /^Usage: playlistfs/);
});

test("PlaylistFS's flags keep their order, and its exit codes hold", async (box) => {
  playlist(box);
  const args = [
    '-qv',
    '-t',
    'mnt',
    '-s',
    '/x/program',
    '-N',
    '-f',
    'program',
    '--relative-files',
    'lists/example.playlist',
    'no.playlist',
  ];
  const { stderr } = await box.alcove(['as', 'playlistfs', ...args]);
  assert.equal(stderr, `  keyboard : ${box.path('etc/keyboard')}\n  program : ${box.path('program')}\n`);
  assert.equal(await shell(box, 'cat mnt/*'), 'etc/keyboard\nprogram\n');
  await unmountFromOutside(box, 'mnt');
  for (const bad of [[], ['--frob', 'mnt'], ['absent'], ['program']])
    await box.alcove(['as', 'playlistfs', ...bad], { code: 1 });
  assert.match((await box.alcove(['as', 'playlistfs', '-f', 'program', 'etc'], { code: 1 })).stderr, /--nonempty/);
});

test('a list may come through a pipe', async (box) => {
  playlist(box);
  await box.run('sh', [
    '-c',
    'find "$PWD/etc" -type f | "$@" as playlistfs /dev/stdin mnt',
    'sh',
    process.execPath,
    ALCOVE,
  ]);
  assert.equal(await shell(box, 'cat mnt/*'), 'etc/keyboard\n');
});

test("the commands in Peek's README work", async (box) => {
  const db = async (...args) => (await linesAs(box, ['peek', 'db', ...args])).slice(2);
  for (const game of ['One.nes', 'Two.nes', 'Some Game.nes']) box.write(`games/NES/${game}`, game);
  box.write('NES.txt', 'ROM\tRegion\tYear\nOne.nes\tUSA|Europe\t1982\nTwo.nes\tUSA\t1984\n');
  await db('import', 'NES', 'NES.txt');
  assert.deepEqual(await db('put', 'fav/NES', 'Some Game.nes'), ['Putting: fav/NES --- Some Game.nes']);
  assert.deepEqual(await db('get', 'fav/NES'), ['Data found!', 'Data: fav/NES --- Some Game.nes']);
  assert.equal((await db('getpre', 'has/NES/')).length, 6);
  assert.deepEqual(await db('getsli', 'has/NES/'), ['Data found!', 'Region', 'Year']);
  assert.deepEqual(await db('getkeys', 'Some Game.nes'), ['Data found!', 'Data: fav/NES']);
  await linesAs(box, ['peekfs', box.mkdir('games/NES/Peek')]);
  assert.deepEqual(await box.list('games/NES/Peek/Region/USA'), ['One.nes', 'Two.nes']);
  assert.equal(await shell(box, 'cat games/NES/Peek/Favorites/*'), 'Some Game.nes');
  await unmountFromOutside(box, 'games/NES/Peek');
  await db('del', 'fav/NES', 'Some Game.nes');
  await db('delpre', 'has/NES/');
  for (const key of ['fav/NES', 'has/NES/Year/1982']) assert.deepEqual(await db('get', key), ['No data found: -30798']);
});

test("Peek's service mounts the loaded core's view until it is stopped", async (box) => {
  box.write('mister/media/fat/games/NES/One.nes');
  box.write('mister/tmp/CORENAME', 'NES');
  const service = box.start(process.execPath, [ALCOVE, 'as', 'peek', 'service', box.path('no-screen')]);
  await box.until(async () => (await box.list('mister/media/fat/games/NES/### Peek ###/A-Z/O')).join() === 'One.nes');
  service.kill('SIGTERM');
  assert.equal((await service.done).code, 0);
  await box.until(() => box.mounts().length === 0 && box.processes().length === 0);
});

test.run();
