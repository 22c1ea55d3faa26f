import fs from 'node:fs';
import { toBytes } from '../../../../src/base/bytes.ts';
import { foldersFor, stemFor } from '../../../../src/fs/views/playlist/layout/fill.ts';
import { parseTemplate } from '../../../../src/fs/views/playlist/layout/template.ts';
import { fieldsFile } from '../../../../src/store/fields/layout.ts';
import { readIndex } from '../../../../src/store/indexes.ts';
import { storeImport } from '../../../support/facets.js';
import { storeFields } from '../../../support/fields.js';
import { storeIndex } from '../../../support/indexes.js';
import { playlistView, shownBy } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

const BY_ALBUM = '{albumartist}/{year} {album}/{track} {title}';
const SO_WHAT = { artist: ['Miles'], album: 'Blue', year: 1959, track: 1, title: 'So What', genre: ['Jazz', 'Modal'] };

/** Where a template puts a file named `own` that has these fields. */
function placesOf(layout, fields) {
  const template = parseTemplate(layout);
  const valuesOf = (field) => [{ name: 'own', ...fields }[field] ?? []].flat();
  const stem = stemFor(template, valuesOf) ?? 'own';
  return foldersFor(template, valuesOf).map((folder) => (folder ? `${folder}/${stem}` : stem));
}

/** A database of files with these tags. Each file holds its own path. */
async function library(box, tagsByPath) {
  const records = Object.entries(tagsByPath).map(([name, fields]) => {
    const path = box.write(name, name);
    fs.utimesSync(path, 1e9, 1e9);
    const { size, ino } = fs.statSync(path);
    return { path, size, mtime: 1e9, inode: ino, fields };
  });
  const paths = records.map(({ path }) => path);
  await storeIndex(box, 'Database', 'music', paths);
  const index = readIndex(box.paths, { kind: 'Database', name: 'music' });
  await storeFields(index, records);
  return index;
}

const shown = async (box, spec) => shownBy(await playlistView(box, spec));

test('a template writes each field, and closes the gap where one is missing', () => {
  const taken = '2019-07-04T10:22:33';
  for (const [layout, fields, ...expected] of [
    [BY_ALBUM, SO_WHAT, 'Miles/1959 Blue/01 So What'],
    [BY_ALBUM, { album: 'Blue', albumartist: ['V'], artist: ['A', 'B'] }, 'V/Blue/own'],
    [BY_ALBUM, {}, 'Unknown artist/Unknown album/own'],
    ['{taken:year}/{taken:month}/{name}', { taken }, '2019/07/own'],
    ['{taken:year}/{taken:month}/{name}', {}, 'Unknown date/own'],
    ['{taken:decade}/{taken} {taken:time}.{ext}', { taken }, '2010s/2019-07-04 10.22.33'],
    ['{disc}-{track:3} - {title}', SO_WHAT, '001 - So What'],
    ['{album} (Disc {disc}) - {title}', SO_WHAT, 'Blue - So What'],
    ['{album} [{year}, {disc}] {{x}}', SO_WHAT, 'Blue [1959] {x}'],
    ['{album} - {disc} {camera} {title}', SO_WHAT, 'Blue - So What'],
    ['{title} - {disc} {camera}', SO_WHAT, 'So What'],
    ['{camera|"No/camera"}/Disc {disc|""}/{camera|album}', SO_WHAT, 'No_camera/Blue'],
    [
      '{genre}/{year:decade}/{genre} {title}',
      SO_WHAT,
      ...['Jazz', 'Modal'].map((g) => `${g}/1950s/Jazz, Modal So What`),
    ],
    ['{genre:first}/{title}', SO_WHAT, 'Jazz/So What'],
    ['{artist:initial}/{artist}/{name}', { artist: ['Édith', '2Pac', 'édith'] }, 'E/édith/own', '#/2Pac/own'],
    ['{duration} {bitrate}', { duration: 185.4, bitrate: 319_800 }, '3m05s 320'],
    ['{album}/{title}', { album: '..', title: '../../x\0y' }, '_./_._.._x y'],
    ['.{album}/{title}', { album: '.', title: '.38' }, '_./_38'],
  ]) {
    assert.deepEqual(placesOf(layout, fields), expected, layout);
  }
  const many = Array.from({ length: 32 }, (_, at) => `v${at}`);
  assert.equal(placesOf('{genre}/{artist}/{albumartist}/{name}', { genre: many, artist: many }).length, 64);
});

test('a mistake in a template is pointed at', () => {
  for (const [layout, marked, said] of [
    ['{artist}/{albun}', 'albun', /no field is named.*"album"/],
    ['{taken:yaer}/{name}', 'yaer', /has no format.*"year"/],
    ['{title:constructor}', 'constructor', /It has initial, first/],
    ['{genre|Other}/{name}', 'Other', /For plain text, write "Other"/],
    ['{artist/{title}', '{', /never closed/],
    ['{artist}}', '}', /closes nothing/],
    ['{}/{name}', '}', /a field is expected/],
    ['../{title}', '..', /no folder can be named/],
    ['/{title}', '/', /has no name/],
    ['{artist}/songs', 'songs', /the same name/],
    ['{size}', 'size', /can't use size/],
    [`${'a/'.repeat(9)}{name}`, '/', /at most 8 levels/],
  ]) {
    assert.throws(
      () => parseTemplate(layout),
      ({ message, remedy, position: { column, length } }) => {
        assert.match(`${message} ${remedy}`, said);
        return layout.slice(column - 1, column - 1 + length) === marked;
      },
      layout,
    );
  }
});

test('whatever the tags hold, every file is shown once, at the depth of the template, under valid names', async (box) => {
  const pieces = [
    '..',
    '.',
    '/',
    '\0',
    ' ',
    '\\',
    'é',
    'e\u0301',
    'A',
    'a',
    'con',
    ':',
    '😀'.repeat(80),
    'x'.repeat(5000),
  ];
  let state = 7;
  const pick = () => pieces[(state = (state * 48_271) % 2_147_483_647) % pieces.length];
  const text = () => (pick() + pick()).replaceAll('\0', '\x01');
  const files = Array.from({ length: 200 }, (_, at) => `m/${at % 7}/${at}.mp3`);
  await library(
    box,
    Object.fromEntries(files.map((file) => [file, { artist: [text()], album: text(), title: text() }])),
  );
  for (const names of ['original', 'portable']) {
    const spec = { layout: '{artist}/{album}/{title}', names };
    const tree = await shown(box, { ...spec, query: {} });
    assert.deepEqual(Object.values(tree).sort(), files.toSorted());
    for (const path of Object.keys(tree)) {
      assert.match(path, /^[^./][^/]*\/[^./][^/]*\/[^./][^/]*\.mp3$/);
      assert.ok(path.split('/').every((name) => toBytes(name).length <= 255 && !/\p{Cc}/u.test(name)));
    }
    assert.deepEqual(await shown(box, { ...spec, files: files.toReversed() }), tree);
  }
});

test('files that want one name are each marked by their own path, and spellings of a tag share a folder', async (box) => {
  const tagged = (artist) => ({ artist: [artist], title: 'Intro' });
  const tags = { 'cd/1.mp3': tagged('björk'), 'web/1.mp3': tagged('Björk'), 'web/2.mp3': tagged('Bjo\u0308rk') };
  await library(box, { ...tags, 'a/1.mp3': tagged('Björk'), 'cd/1.ogg': tagged('Björk') });
  const layout = '{artist}/{title}';
  const pair = { 'Björk/Intro (cd).mp3': 'cd/1.mp3', 'Björk/Intro (web).mp3': 'web/1.mp3' };
  assert.deepEqual(await shown(box, { layout, files: ['cd/1.mp3', 'web/1.mp3', 'cd/1.mp3'] }), pair);
  assert.deepEqual(await shown(box, { layout, files: ['a/1.mp3', 'web/1.mp3', 'cd/1.mp3', 'cd/1.ogg'] }), {
    ...pair,
    'Björk/Intro (a).mp3': 'a/1.mp3',
    'Björk/Intro.ogg': 'cd/1.ogg',
  });
  const sameFolder = await shown(box, { layout, files: ['web/1.mp3', 'web/2.mp3'] });
  assert.deepEqual(Object.keys(sameFolder), ['Bjo\u0308rk/Intro (2).mp3', 'Bjo\u0308rk/Intro (1).mp3']);
  const last = await shown(box, { layout, files: ['web/1.mp3', 'cd/1.mp3'], duplicates: 'last' });
  assert.deepEqual(last, { 'Björk/Intro.mp3': 'cd/1.mp3' });
});

test('a file with two genres is under both, with its number and its sidecars, and takes its room twice', async (box) => {
  await library(box, { 'm/a.mp3': SO_WHAT, 'm/07 b.mp3': { genre: ['Jazz'], track: 7 } });
  for (const file of ['m/a.lrc', 'm/cover.jpg']) box.write(file, file);
  const spec = { layout: '{genre}/{track} {title}', query: { sort: ['track'] } };
  const view = await playlistView(box, { ...spec, numbered: true, sidecars: ['cover.*', '*.lrc'] });
  const inEach = { '001 01 So What.mp3': 'm/a.mp3', '001 01 So What.lrc': 'm/a.lrc', 'cover.jpg': 'm/cover.jpg' };
  const both = ['Jazz', 'Modal'].flatMap((genre) =>
    Object.entries(inEach).map(([name, is]) => [`${genre}/${name}`, is]),
  );
  assert.deepEqual(await shownBy(view), { ...Object.fromEntries(both), 'Jazz/002 07 b.mp3': 'm/07 b.mp3' });
  assert.equal(view.report().detail, '2 of 2 found');
  const fitting = await shown(box, { ...spec, query: { sort: ['track'], maxSize: '20' } });
  assert.deepEqual(Object.values(fitting), ['m/a.mp3', 'm/a.mp3']);
});

test("a list's files get their tags from the indexes, also by way of a link or after a move", async (box) => {
  const titled = (title) => ({ album: 'Blue', title });
  const index = await library(box, { 'm/a.mp3': titled('A'), 'm/b.mp3': titled('B'), 'm/c.mp3': titled('C') });
  fs.symlinkSync('m', box.path('link'));
  fs.renameSync(box.path('m/c.mp3'), box.path('moved.mp3'));
  fs.utimesSync(box.write('other/d.mp3', 'd'), 1.5e9, 1.5e9);
  box.write('mix.m3u', 'm/a.mp3\nlink/b.mp3\nmoved.mp3\nother/d.mp3\n');
  const spec = { lists: ['mix.m3u'], layout: '{list}/{album|modified:year}/{title}' };
  const view = await playlistView(box, spec);
  const paths = ['mix/Blue/A.mp3', 'mix/Blue/B.mp3', 'mix/Blue/C.mp3', 'mix/2017/d.mp3'];
  assert.deepEqual(Object.keys(await shownBy(view)), paths);
  assert.match(view.report().warnings.join(), /no tags for 1 file, such as .*other\/d\.mp3.*`media: true`/);
  assert.equal(await view.stale(), undefined);

  fs.truncateSync(fieldsFile(index.folder), 50);
  assert.equal(await view.stale(), 'the tags changed');
  const untagged = await playlistView(box, spec);
  assert.equal(Object.keys(await shownBy(untagged)).length, 4);
  assert.match(untagged.report().warnings[0], /damaged.*alcove update Database\/music/);
});

test('facets are fields of a template, within the collection of their folder', async (box) => {
  const files = ['NES/Tetris.zip', 'GB/Tetris.gb', 'GB/Other.gb'];
  for (const file of files) box.write(file, file);
  storeImport(box, 'nes', 'NES', { 'Genre/Puzzle': ['Tetris.nes'], 'Max Players/2': ['Tetris.nes'] });
  storeImport(box, 'gb', 'GB', { 'Genre/Blocks': ['Tetris.gb'], 'Genre/Puzzle': ['Tetris.gb'] });
  const view = await playlistView(box, { files, layout: '{genre}/{name} ({max-players}P) {makr}' });
  assert.deepEqual(await shownBy(view), {
    'Puzzle/Tetris (2P).zip': files[0],
    'Puzzle/Tetris.gb': files[1],
    'Blocks/Tetris.gb': files[1],
    'Unknown genre/Other.gb': files[2],
  });
  assert.match(view.report().warnings.join(), /no field is named "makr"/);
});

test('a folder of lists gives a folder for each, and a broken list costs only itself', async (box) => {
  for (const file of ['a/x.mp3', 'b/x.mp3', 'a/cover.jpg']) box.write(file, file);
  const [a, b] = [box.path('a/x.mp3'), box.path('b/x.mp3')];
  box.write('lists/Vol. 1.m3u', `${a}\n${b}\n`);
  box.write('lists/Vol. 1.pls', `[playlist]\nFile1=${b}\nFile2=${a}\n`);
  box.write('lists/Moods/calm.m3u8', `${b}\ngone.mp3\n`);
  box.write('lists/empty.m3u', '#EXTM3U\n');
  box.write('lists/broken.xspf', 'x\0y');
  for (const name of ['notes.txt', 'old.m3u~', 'old.m3u.bak', '._calm.m3u']) box.write(`lists/${name}`, `${a}\n`);
  const spec = { lists: ['lists', 'absent.m3u'], files: ['b/x.mp3'], layout: 'lists' };
  assert.deepEqual(await shown(box, spec), {
    'Vol. 1 (m3u)/x.mp3': 'a/x.mp3',
    'Vol. 1 (m3u)/x (b).mp3': 'b/x.mp3',
    'Vol. 1 (pls)/x.mp3': 'b/x.mp3',
    'Vol. 1 (pls)/x (a).mp3': 'a/x.mp3',
    'Moods/calm/x.mp3': 'b/x.mp3',
    'x.mp3': 'b/x.mp3',
  });

  const view = await playlistView(box, { ...spec, numbered: true, sidecars: ['cover.*'] });
  const namesIn = (folder) => view.list(folder).map(({ name }) => name);
  assert.deepEqual(namesIn('Vol. 1 (pls)'), ['001 x.mp3', '002 x.mp3', 'cover.jpg']);
  assert.deepEqual(namesIn('empty'), []);
  assert.equal(view.report().detail, '6 of 7 found, in 4 lists');
  assert.match(view.report().warnings.join('\n'), /^(?=.*absent\.m3u.*not found).*broken\.xspf: the list is cut off/s);
  assert.equal(await view.stale(), undefined);
  box.write('lists/Moods/new.m3u', `${a}\n`);
  assert.equal(await view.stale(), 'new.m3u has appeared');

  assert.deepEqual(await shown(box, { lists: ['lists'] }), { 'x.mp3': 'b/x.mp3', 'x (a).mp3': 'a/x.mp3' });
  assert.deepEqual(await shown(box, { lists: ['a'], layout: 'lists' }), {});
  await assert.rejects(playlistView(box, { lists: ['typo'], layout: 'lists' }), /typo can't be read: not found/);
});

test.run();
