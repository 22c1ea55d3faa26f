import { toBytes } from '../../../../src/base/bytes.ts';
import { playlistView, shownBy } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

/** What is shown for these files, each of which holds its own path. */
async function shown(box, files, spec, others = []) {
  for (const path of [...files, ...others]) box.write(path, path);
  return shownBy(await playlistView(box, { files, ...spec }));
}

test('a later namesake is named for its folder, and a file listed twice shows once', async (box) => {
  const files = [
    'A/One/Intro.flac',
    'A/Two/Intro.flac',
    'B/Two/Intro.flac',
    'C/B/Two/Intro.flac',
    'A/Two/Intro.flac',
    'A/One/Intro.flac',
  ];
  assert.deepEqual(await shown(box, files), {
    'Intro.flac': files[0],
    'Intro (Two).flac': files[1],
    'Intro (B - Two).flac': files[2],
    'Intro (2).flac': files[3],
  });
});

test("a made-up name never takes a real file's own", async (box) => {
  const names = await shown(box, ['a/x.mp3', 'p/b/x.mp3', 'c/x (b).mp3']);
  assert.deepEqual(names, { 'x.mp3': 'a/x.mp3', 'x (b).mp3': 'c/x (b).mp3', 'x (p - b).mp3': 'p/b/x.mp3' });
});

test('with duplicates: last, lists yield to files and files to symlinks, but nothing to a missing file', async (box) => {
  box.write('x.playlist', 'a/1\na/2\nb/2\na/3\ngone/3\na/4\n');
  const spec = { lists: ['x.playlist'], symlinks: ['../typed/4'], duplicates: 'last' };
  const names = await shown(box, ['b/1', 'b/4'], spec, ['a/1', 'a/2', 'b/2', 'a/3', 'a/4']);
  assert.deepEqual(names, { 1: 'b/1', 2: 'b/2', 3: 'a/3', 4: '-> ../typed/4' });
});

test('present: symlinks shows links to the originals', async (box) => {
  assert.deepEqual(await shown(box, ['a/x'], { present: 'symlinks' }), { x: `-> ${box.path('a/x')}` });
});

test('numbers keep the order, repeats included', async (box) => {
  assert.deepEqual(await shown(box, ['z', 'a', 'z'], { numbered: true }), { '001 z': 'z', '002 a': 'a', '003 z': 'z' });
});

test('a tree starts at the common parent', async (box) => {
  const names = await shown(box, ['m/Abba/Gold/1', 'm/Abbatoir/1', 'm/2'], { layout: 'tree', symlinks: ['/etc/Abba'] });
  assert.deepEqual(names, {
    'Abba/Gold/1': 'm/Abba/Gold/1',
    'Abbatoir/1': 'm/Abbatoir/1',
    2: 'm/2',
    'Abba (2)': '-> /etc/Abba',
  });
});

test('portable names are valid on FAT, and differ in more than letter case', async (box) => {
  const files = ['a/What?: "Live" <1|2>*.mp3', 'a/aux.mp3', 'a/end. ', 'a/Song', 'b/song', 'a/e\u0301\\\t', 'a/...'];
  assert.deepEqual(Object.keys(await shown(box, files, { names: 'portable' })).sort(), [
    'Song',
    "What_ - 'Live' _1_2__.mp3",
    '_',
    'aux_.mp3',
    'end',
    'song (b)',
    'é__',
  ]);
  const tree = await shown(box, ['t/A?/x', 't/a*/x'], { names: 'portable', layout: 'tree' });
  assert.deepEqual(tree, { 'A_/x': 't/A?/x', 'a_ (2)/x': 't/a*/x' });
});

test('no name grows past 255 bytes or loses its ending', async (box) => {
  const long = `${'é'.repeat(125)}.flac`;
  for (const spec of [{}, { numbered: true }]) {
    const names = Object.keys(await shown(box, [`a/${long}`, `${'b'.repeat(255)}/${long}`], spec));
    assert.equal(
      names.filter((name) => toBytes(name).length <= 255 && name.endsWith('.flac') && name.isWellFormed()).length,
      2,
    );
  }
});

test("sidecars come along, follow their track's name, and displace nothing", async (box) => {
  const others = ['a/Cover.JPG', 'a/x.lrc', 'a/._x.lrc', 'a/notes.txt', 'b/Cover.JPG', 'b/x.en.lrc', 'c/cover.jpg'];
  const sidecars = ['cover.*', '*.lrc'];
  assert.deepEqual(await shown(box, ['a/x.mp3', 'b/x.mp3'], { sidecars, numbered: true, duplicates: 'last' }, others), {
    '001 x.mp3': 'a/x.mp3',
    '001 x.lrc': 'a/x.lrc',
    '002 x.mp3': 'b/x.mp3',
    '002 x.en.lrc': 'b/x.en.lrc',
    'Cover.JPG': 'a/Cover.JPG',
    'Cover (b).JPG': 'b/Cover.JPG',
  });
  assert.equal((await shown(box, ['a/x.mp3', 'b/x.mp3'], { sidecars }))['x (b).en.lrc'], 'b/x.en.lrc');
  assert.deepEqual(Object.keys(await shown(box, ['a/x.mp3', 'b/x.mp3'], { sidecars: ['cover.*'], layout: 'tree' })), [
    'a/x.mp3',
    'a/Cover.JPG',
    'b/x.mp3',
    'b/Cover.JPG',
  ]);
});

test("a track is renamed with its sidecars if another track's sidecar has their name", async (box) => {
  const others = ['a/x.lrc', 'b/x.lrc', 'b/x.en.lrc'];
  assert.deepEqual(await shown(box, ['a/x.mp3', 'a/x.ogg', 'b/x.flac'], { sidecars: ['*.lrc'] }, others), {
    'x.mp3': 'a/x.mp3',
    'x.ogg': 'a/x.ogg',
    'x.lrc': 'a/x.lrc',
    'x (b).flac': 'b/x.flac',
    'x (b).lrc': 'b/x.lrc',
    'x (b).en.lrc': 'b/x.en.lrc',
  });
});

test('tracks that differ only in letter case keep their own sidecars', async (box) => {
  const others = ['a/Go.lrc', 'a/go.lrc', 'a/Up.mp3', 'a/Up.lrc', 'a/ON.lrc'];
  const spec = { sidecars: ['*.lrc'], names: 'portable', layout: 'tree' };
  assert.deepEqual(await shown(box, ['a/Go.mp3', 'a/go.flac', 'a/up.mp3', 'a/on.mp3'], spec, others), {
    'Go.mp3': 'a/Go.mp3',
    'Go.lrc': 'a/Go.lrc',
    'go (2).flac': 'a/go.flac',
    'go (2).lrc': 'a/go.lrc',
    'up.mp3': 'a/up.mp3',
    'on.mp3': 'a/on.mp3',
    'on.lrc': 'a/ON.lrc',
  });
});

test('a name that must be shortened is shortened alike for the track and its sidecar', async (box) => {
  const stem = 'n'.repeat(248);
  const short = `001 ${'n'.repeat(244)}`;
  assert.deepEqual(await shown(box, [`${stem}.mkv`], { sidecars: ['*.srt'], numbered: true }, [`${stem}.en.srt`]), {
    [`${short}.mkv`]: `${stem}.mkv`,
    [`${short}.en.srt`]: `${stem}.en.srt`,
  });
});

test.run();
