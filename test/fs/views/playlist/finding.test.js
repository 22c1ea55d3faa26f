import fs from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listsOf, playlistView, shownBy, SONGS } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

/** Writes files that hold their own paths. */
const plant = (box, ...paths) => paths.forEach((path) => box.write(path, path.toWellFormed()));

async function viewOf(box, lines, spec, file = 'x.m3u') {
  box.write(file, `${lines.join('\n')}\n`);
  return playlistView(box, { lists: [file], ...spec });
}

test('one list, saved in each form, shows the same files in the same order', async (box) => {
  for (const song of SONGS) box.write(`Music/${song}`, song);
  for (const [file, bytes] of Object.entries(listsOf(box.path('Music')))) {
    box.write(file, bytes);
    const rewrite = /d:[/\\]/i.test(bytes.toString().replaceAll('\0', '')) ? { 'D:\\Music': box.path('Music') } : {};
    const view = await playlistView(box, { lists: [file], rewrite });
    assert.deepEqual([file, view.report()], [file, { detail: '5 of 5 found', entries: 5, warnings: [] }]);
    assert.deepEqual(
      Object.entries(await shownBy(view)),
      SONGS.map((song) => [basename(song), song]),
    );
    assert.equal(await view.stale(), undefined);
  }
});

test('the literal path wins over every other reading', async (box) => {
  const literal = ['a\\b', 'c%20d', 'e\r', ' f', 'G', 'caf\udce9', 'ne\u0301', '#h'];
  plant(box, ...literal, 'a/b', 'c d', 'e', 'f', 'g', 'café', 'né');
  assert.deepEqual(Object.keys(await shownBy(await viewOf(box, literal, {}, 'x.playlist'))), literal);
});

test('a list in NFC finds names that the disk has in NFD or Latin-1', async (box) => {
  plant(box, 'Bjo\u0308rk/a', 'caf\udce9');
  assert.deepEqual(Object.keys(await shownBy(await viewOf(box, ['Björk/a', 'café']))), ['a', 'caf\udce9']);
});

test('in an M3U, a line with # is a comment unless it names a file', async (box) => {
  plant(box, '#1 Hit.mp3', 'off.mp3');
  const view = await viewOf(box, ['#1 Hit.mp3', '#off.mp3', '# a note']);
  assert.deepEqual([Object.keys(await shownBy(view)), view.report().detail], [['#1 Hit.mp3'], '1 of 1 found']);
});

test('an ambiguous match is reported, streams are counted, and the missing are named', async (box) => {
  plant(box, 'Song.mp3', 'SONG.mp3', 'ok.mp3', 'album/x');
  await box.run('mkfifo', ['pipe']);
  const view = await viewOf(box, ['song.mp3', 'http://radio.invalid/live', 'ok.mp3', 'gone.mp3', 'album', 'pipe']);
  assert.deepEqual(view.report(), {
    detail: '1 of 5 found, 1 stream skipped',
    entries: 1,
    watch: [`${box.dir}/album/`],
    warnings: [
      `song.mp3: ambiguous: it could be "SONG.mp3" or "Song.mp3" in ${box.dir} (x.m3u)`,
      'gone.mp3: not found (x.m3u)',
      'album: it is a folder, which only `symlinks` can show (x.m3u)',
      'pipe: it is not a regular file (x.m3u)',
    ],
  });
});

test('a rewrite is suggested where the missing share a prefix, and the list of them is bounded', async (box) => {
  const far = await viewOf(
    box,
    Array.from({ length: 60 }, (_, at) => `E:\\Tunes\\${at}\\a.mp3`),
  );
  assert.equal(
    far.report().warnings[0],
    "60 missing files start with E:\\Tunes. Try rewrite: { 'E:\\Tunes': THAT-FOLDER-HERE }",
  );
  assert.deepEqual([far.report().warnings.length, far.report().warnings.at(-1)], [52, 'and 10 more']);
  plant(box, 'home/Music/Abba/a.mp3');
  const near = await viewOf(box, ['file:///Users/me/iTunes%20Media/Abba/a.mp3', '/Users/me/iTunes Media/Abba/b.mp3']);
  assert.match(near.report().warnings[0], /Try rewrite: \{ '\/Users\/me\/iTunes Media': '~\/Music' \}$/);
  const gone = await viewOf(box, [box.path('home/Music/1.mp3'), box.path('home/Music/2.mp3')]);
  assert.doesNotMatch(gone.report().warnings.join(), /rewrite/);
});

test('.. after a linked folder goes where the kernel would take it', async (box) => {
  plant(box, 'deep/er/x', 'deep/a', 'a');
  fs.symlinkSync('deep/er', box.path('link'));
  assert.deepEqual(await shownBy(await viewOf(box, ['link/../a', 'link/x'])), { a: 'deep/a', x: 'deep/er/x' });
});

test('a listed link shows its file, or with followLinks off its own text', async (box) => {
  plant(box, 'real/a');
  for (const [target, name] of [
    ['real/a', 'song'],
    ['nowhere', 'dangling'],
    ['loop', 'loop'],
  ])
    fs.symlinkSync(target, box.path(name));
  const followed = await viewOf(box, ['song', 'dangling', 'loop', 'loop/x']);
  assert.deepEqual(await shownBy(followed), { song: 'real/a' });
  assert.match(followed.report().warnings.join(), /link to nowhere.*too many levels.*too many levels/);
  assert.deepEqual(await shownBy(await viewOf(box, ['song', 'dangling'], { followLinks: false })), {
    song: '-> real/a',
    dangling: '-> nowhere',
  });
});

test('in a folder with many entries, links, folders and odd bytes are still told from files', async (box) => {
  plant(box, 'm/1', 'm/2', 'm/3', 'm/4', 'm/caf\udce9', 'm/sub/x');
  fs.symlinkSync('1', box.path('m/link'));
  const lines = ['1', '2', '3', '4', 'link', 'sub', 'caf\ufffd', 'caf\udce9'].map((name) => `m/${name}`);
  const view = await viewOf(box, lines, { followLinks: false });
  assert.deepEqual(await shownBy(view), {
    1: 'm/1',
    2: 'm/2',
    3: 'm/3',
    4: 'm/4',
    link: '-> 1',
    'caf\udce9': 'm/caf\ufffd',
  });
  assert.equal(await view.stale(), undefined);
});

test('relative lines can be left out', async (box) => {
  plant(box, 'a', 'b');
  const view = await viewOf(box, ['a', box.path('b')], { relativeLines: false });
  assert.deepEqual([await shownBy(view), view.report().detail], [{ b: 'b' }, '1 of 1 found']);
});

test('an entry or a list inside the mount is refused, also through links', async (box) => {
  plant(box, 'mnt/a', 'mnt/in.m3u');
  fs.symlinkSync('mnt', box.path('door'));
  fs.symlinkSync('door/a', box.path('song'));
  const view = await viewOf(box, ['mnt/a', 'door/a', 'song', 'MNT/a', 'mnt/../mnt/a']);
  assert.deepEqual(await shownBy(view), {});
  assert.equal(view.report().warnings.filter((line) => line.includes('inside the mount itself')).length, 5);
  await assert.rejects(playlistView(box, { lists: ['door/in.m3u'] }), /inside the mount itself/);
});

test('a list that is missing, a folder or a FIFO is a clear failure', async (box) => {
  await box.run('mkfifo', ['pipe']);
  await assert.rejects(playlistView(box, { lists: ['gone.m3u'] }), /the list .*gone.m3u can't be read: not found/);
  await assert.rejects(playlistView(box, { lists: ['home'] }), /it is a folder/);
  await assert.rejects(playlistView(box, { lists: ['pipe'] }), /not a regular file/);
});

test('a view is stale exactly when opening it again would show something else', async (box) => {
  const changes = [
    [(at) => fs.appendFileSync(at('x.m3u'), 'm/other\n'), 'x.m3u changed'],
    [(at) => fs.rmSync(at('x.m3u')), 'x.m3u changed'],
    [(at) => fs.rmSync(at('m/a')), 'a is gone'],
    [(at) => fs.writeFileSync(at('m/late'), ''), 'late has appeared'],
    [(at) => fs.writeFileSync(at('m/LATE'), ''), 'LATE has appeared'],
    [(at) => fs.writeFileSync(at('m/cover.jpg'), ''), 'cover.jpg has appeared'],
    [(at) => fs.mkdirSync(at('disk')), 'disk has appeared'],
    [(at) => fs.renameSync(at('m'), at('n')), 'm is gone'],
    [(at) => fs.utimesSync(at('x.m3u'), 5, 5), undefined],
    [(at) => fs.writeFileSync(at('m/unrelated'), ''), undefined],
    [(at) => fs.writeFileSync(at('m/a'), 'new contents'), undefined],
  ];
  for (const place of changes.keys()) {
    plant(box, `${place}/m/a`);
    box.write(`${place}/x.m3u`, 'm/a\nm/late\ndisk/b\n');
  }
  const openAll = () =>
    Promise.all(changes.map((_, place) => playlistView(box, { lists: [`${place}/x.m3u`], sidecars: ['cover.*'] })));
  const young = await openAll();
  // Only times that are two seconds old are trusted, and both ways of looking must notice.
  await sleep(2100);
  const settled = await openAll();
  for (const [place, [change, reason]] of changes.entries()) {
    assert.equal(await settled[place].stale(), undefined);
    change((path) => box.path(`${place}/${path}`));
    for (const view of [young[place], settled[place], settled[place]]) assert.equal(await view.stale(), reason);
  }
});

test.run();
