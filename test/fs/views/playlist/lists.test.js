import fs from 'node:fs';
import iconv from 'iconv-lite';
import { playlistView, shownBy } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

/** Writes files that hold their own paths. */
const plant = (box, ...paths) => paths.forEach((path) => box.write(path, path));

/** What a playlist of one list shows, in order, and what it reports. */
async function read(box, file, content, spec) {
  box.write(file, content);
  const view = await playlistView(box, { lists: [file], ...spec });
  const shown = await shownBy(view);
  return { view, shown, files: Object.values(shown), names: Object.keys(shown), ...view.report() };
}

test('an M3U brings in other M3Us and folders, in place and in natural order', async (box) => {
  plant(box, 'first.mp3', 'last.mp3', 'in/song.mp3', 'album/10.mp3', 'album/2.mp3', 'album/CD 2/a.flac');
  plant(box, 'album/cover.jpg', 'album/._2.mp3', 'album/album.m3u', 'games/a.nes', 'games/all.m3u');
  box.write('in/inner.M3U8', 'song.mp3\n');
  fs.symlinkSync('..', box.path('album/up'));
  const { files, warnings } = await read(box, 'x.m3u', 'first.mp3\nin\\inner.m3u8\nalbum/\ngames\nlast.mp3\n');
  const album = ['album/2.mp3', 'album/10.mp3', 'album/CD 2/a.flac'];
  assert.deepEqual([files, warnings], [['first.mp3', 'in/song.mp3', ...album, 'games/a.nes', 'last.mp3'], []]);
});

test('only an M3U expands', async (box) => {
  plant(box, 'album/a.mp3');
  box.write('discs.m3u', 'album/a.mp3');
  for (const [file, content] of [
    ['x.playlist', 'discs.m3u\nalbum\n'],
    ['x.playlist', '#EXTM3U\ndiscs.m3u\nalbum\n'],
    ['x.lpl', '{"items":[{"path":"discs.m3u"},{"path":"album"}]}'],
  ]) {
    assert.deepEqual((await read(box, file, content)).names, ['discs.m3u']);
  }
  assert.deepEqual(await shownBy(await playlistView(box, { files: ['discs.m3u', 'album'] })), {
    'discs.m3u': 'album/a.mp3',
  });
});

test('loops, deep nests, the root and unreadable nested lists are warnings', async (box) => {
  plant(box, 'a.mp3', 'b.mp3');
  box.write('loop.m3u', 'b.mp3\nalias.m3u\n');
  fs.symlinkSync('x.m3u', box.path('alias.m3u'));
  box.write('hls.m3u8', '#EXTM3U\n#EXT-X-TARGETDURATION:9\na.ts');
  for (let depth = 0; depth < 20; depth++) box.write(`${depth}.m3u`, `${depth + 1}.m3u`);
  const { files, warnings } = await read(box, 'x.m3u', 'loop.m3u\nhls.m3u8\n0.m3u\n//\na.mp3\n');
  assert.deepEqual(files, ['b.mp3', 'a.mp3']);
  assert.match(
    warnings.join('\n'),
    /^alias.m3u: .*back to itself.*\nhls.m3u8: .*HLS.*\n16.m3u: .*16 deep.*\n\/\/: .*root folder.*$/,
  );
});

test('lists that multiply each other stop at the limit', async (box) => {
  box.write('leaf.m3u', '#\n'.repeat(1000));
  box.write('branch.m3u', 'leaf.m3u\n'.repeat(1000));
  const { warnings } = await read(box, 'x.m3u', 'branch.m3u\n'.repeat(1000));
  assert.match(warnings[0], /more than 1,000,000 names/);
});

test('a change in a nested list or a listed folder makes the view stale', async (box) => {
  plant(box, 'album/cd/a.mp3', 'b.mp3');
  box.write('inner.m3u', '<html><body>');
  const open = async () => (await read(box, 'x.m3u', 'inner.m3u\nalbum\n')).view;
  let view = await open();
  assert.equal(await view.stale(), undefined);
  box.write('inner.m3u', 'b.mp3');
  assert.equal(await view.stale(), 'inner.m3u changed');
  view = await open();
  plant(box, 'album/cd/new.mp3');
  assert.equal(await view.stale(), 'new.mp3 has appeared');
});

test("MPD's lists count from base, which is suggested", async (box) => {
  plant(box, 'home/Music/Band/a.mp3', 'home/Music/Live/Band/a.mp3', 'mpd/lists/Band/b.mp3');
  box.write('home/Music/Live/live.m3u', 'Band/a.mp3');
  const list = ['mpd/lists/x.m3u', 'Band/a.mp3\nLive/live.m3u\nBand/b.mp3\n'];
  assert.match((await read(box, ...list)).warnings[0], /Try base: '~\/Music'$/);
  const { files } = await read(box, ...list, { base: box.path('home/Music'), numbered: true });
  assert.deepEqual(files, ['home/Music/Band/a.mp3', 'home/Music/Live/Band/a.mp3', 'mpd/lists/Band/b.mp3']);
  assert.match((await read(box, ...list, { base: box.path('away') })).warnings[0], /^base .*away: not found/);
});

test("Poweramp's lists are read, and a rewrite is suggested for them", async (box) => {
  plant(box, 'home/Music/Band/a.mp3');
  const list = ['x.m3u8', '#EXTM3U\n#EXT-X-RATING:5\nprimary/Music/Band/a.mp3\n'];
  assert.match((await read(box, ...list)).warnings[0], /Try rewrite: \{ 'primary': '~' \}/);
  const { files, warnings } = await read(box, ...list, { rewrite: { primary: box.path('home') } });
  assert.deepEqual([files, warnings], [['home/Music/Band/a.mp3'], []]);
});

test("a CUE sheet's file is found beside it, and after it was compressed", async (box) => {
  plant(box, 'a.wav', 'a.flac', 'b.flac');
  const sheet = 'FILE "C:\\Rips\\a.wav" WAVE\nTRACK 01 AUDIO\nFILE "b.wav" WAVE\nTRACK 02 AUDIO\n';
  assert.deepEqual((await read(box, 'x.cue', sheet)).files, ['a.wav', 'b.flac']);
});

test('a track with no location is counted as missing', async (box) => {
  plant(box, 'a.mp3');
  const { detail, warnings } = await read(box, 'x.m3u', '#EXTINF:1,Lost\n#EXTINF:1,A\na.mp3\n');
  assert.deepEqual([detail, warnings], ['1 of 2 found', ['Lost: it has no location (x.m3u)']]);
});

test('a rewrite key that matches nothing is warned of, and so are other idle settings', async (box) => {
  plant(box, 'm/a.mp3');
  const rewrite = { 'd:/music': box.path('m'), 'D:\\Mus': box.path('m') };
  const { warnings } = await read(box, 'x.m3u', 'file:///D:/Music/a.mp3', { rewrite });
  assert.match(warnings.join('\n'), /^rewrite: the key 'D:\\Mus' matches nothing.* D:\/Music\/a.mp3$/);
  const view = await playlistView(box, { files: ['m/a.mp3'], rewrite, renumber: true });
  assert.match(view.report().warnings.join('\n'), /^`renumber` does nothing.*\n`rewrite` matches nothing/);
});

test('a list in a foreign text format does not take down what else a playlist shows', async (box) => {
  plant(box, 'a.mp3');
  box.write('x.csv', 'Title,Artist\nA,B\n');
  await assert.rejects(playlistView(box, { lists: ['x.csv'] }), /table of tracks/);
  const { files, warnings } = await read(box, 'x.m3u', 'a.mp3', { lists: ['x.csv', 'x.m3u'] });
  assert.deepEqual(files, ['a.mp3']);
  assert.match(warnings.join('\n'), /^x.csv: this is a table of tracks/);
  assert.match((await read(box, 'x.wpl', '')).warnings[0], /the file is empty/);
});

const LEGACY_NAMES = {
  'windows-1251': 'Ёж.mp3',
  'koi8-r': 'Песня.mp3',
  cp866: 'Кино.mp3',
  'windows-1250': 'Łódź.mp3',
  'windows-1253': 'Ζορμπάς.mp3',
  // The second byte of each of these two characters is a backslash.
  shift_jis: '表ソ.mp3',
  gbk: '月亮.mp3',
  big5: '功夫.mp3',
  'euc-kr': '사랑.mp3',
};

test('a legacy list is read in the encoding under which its files exist', async (box) => {
  for (const [encoding, name] of Object.entries(LEGACY_NAMES)) {
    plant(box, `${encoding}/m/${name}`);
    const escaped = iconv.encode(name, encoding).toString('hex').replace(/../g, '%$&');
    for (const [file, text] of [
      ['x.m3u', `m\\${name}\r\n`],
      ['x.asx', `<asx><entry><ref href="m\\${name}"/></entry></asx>`],
      ['x.pls', `[playlist]\nFile1=m/${escaped}\n`],
    ]) {
      const { names, warnings } = await read(box, `${encoding}/${file}`, iconv.encode(text, encoding));
      assert.deepEqual([encoding, file, names, warnings], [encoding, file, [name], []]);
    }
  }
});

test('a declaration or `encoding` decides between readings, and without one there is a warning', async (box) => {
  plant(box, 'č.mp3', 'è.mp3', 'и.mp3');
  const bytes = (text) => Buffer.from(text, 'latin1');
  const xspf = '<playlist><trackList><track><location>\xe8.mp3</location></track></trackList></playlist>';
  for (const [file, text, spec, name] of [
    ['x.m3u', '#EXTM3U\n#EXTENC: windows-1250\n\xe8.mp3', {}, 'č.mp3'],
    ['x.xspf', `<?xml version="1.0" encoding="windows-1251"?>${xspf}`, {}, 'и.mp3'],
    ['x.m3u', '\xe8.mp3', { encoding: 'cp1251' }, 'и.mp3'],
    ['x.m3u', '%E8.mp3', { encoding: 'cp1250' }, 'č.mp3'],
    ['x.m3u', '\xc4\x8d.mp3', { encoding: 'cp1251' }, 'č.mp3'],
  ]) {
    const { names, warnings } = await read(box, file, bytes(text), spec);
    assert.deepEqual([text, names, warnings], [text, [name], []]);
  }
  assert.match((await read(box, 'x.m3u', bytes('\xe8.mp3'))).warnings[0], /other files that exist.*`encoding`/);
  assert.match(
    (await read(box, 'x.m3u', bytes('\xcf\xe5\xf1.mp3'))).warnings[0],
    /^x.m3u: It is not UTF-8.*`encoding`/,
  );
});

test('one legacy byte in a UTF-8 list spoils nothing', async (box) => {
  plant(box, 'Été/Rôle.mp3', 'Песня.mp3');
  const list = Buffer.concat([Buffer.from('Песня.mp3\nÉté/R'), Buffer.from([0xf4]), Buffer.from('le.mp3\n')]);
  const { files, warnings } = await read(box, 'x.m3u', list);
  assert.deepEqual([files, warnings], [['Песня.mp3', 'Été/Rôle.mp3'], []]);
});

test('a sidecar comes only with its own track, under each name of that track', async (box) => {
  plant(box, 'a/x.mp3', 'a/x.lrc', 'a/x.2.mp3', 'a/x.2.lrc', 'a/y.flac', 'a/y.en.lrc', 'a/y-poster.jpg', 'a/cover.jpg');
  plant(box, 'a/x-poster.jpg', 'b/x.mp3', 'b/x.lrc');
  const sidecars = ['*.lrc', '*.jpg'];
  const twice = await read(box, 'x.m3u', 'a/x.mp3\na/x.mp3\n', { sidecars, numbered: true });
  const ofTrack = (number) => ['x-poster.jpg', 'x.lrc', 'x.mp3'].map((name) => `${number} ${name}`);
  assert.deepEqual(twice.names.sort(), [...ofTrack('001'), ...ofTrack('002'), 'cover.jpg']);
  const hidden = await read(box, 'x.m3u', 'a/x.mp3\nb/x.mp3\n', { sidecars: ['*.lrc'], duplicates: 'last' });
  assert.deepEqual(hidden.shown, { 'x.mp3': 'b/x.mp3', 'x.lrc': 'b/x.lrc' });
});

test("a sheet's .wav is also looked for compressed in the folder that the sheet names", async (box) => {
  plant(box, 'CD1/rip.flac');
  const { names } = await read(box, 'x.cue', 'FILE "CD1\\rip.wav" WAVE\n  TRACK 01 AUDIO\n');
  assert.deepEqual(names, ['rip.flac']);
});

test('renumber replaces a track number, and no other', async (box) => {
  const numbered = ['07 a', '07 - b', '7. c', '07_d', '1-07 e', '07-f', '(07) g', '07 - 99 Balloons'];
  const others = ['1999 Party', '2Pac', '42', '5.15', '10,000 Days'];
  const files = [...numbered, ...others].map((stem) => `${stem}.mp3`);
  plant(box, ...files, '07 a.lrc');
  const { names } = await read(box, 'x.m3u', files.join('\n'), { numbered: true, renumber: true, sidecars: ['*.lrc'] });
  const stems = [...'abcdefg', '99 Balloons', ...others];
  assert.deepEqual(names, [...stems.map((stem, at) => `${String(at + 1).padStart(3, '0')} ${stem}.mp3`), '001 a.lrc']);
});

test.run();
