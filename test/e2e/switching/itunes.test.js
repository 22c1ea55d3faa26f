import fs from 'node:fs';
import { join } from 'node:path';
import { readItunesLibrary } from '../../../src/formats/itunes/library.ts';
import { assert, test } from '../../support/test.js';

const FIXTURE = join(import.meta.dirname, '../../formats/itunes/fixtures/Library.xml');
const MAC = fs.readFileSync(FIXTURE, 'utf8');
const LISTS = 'home/Music/Playlists/iTunes';
const SONG = 'Björk/01 Début & more.m4a';

test("a Mac's playlists become lists and one mount, and a second import keeps an edited list", async (box) => {
  const [song, hit] = [box.write(`home/Music/${SONG}`), box.write('more/100%+#1.mp3')];
  box.write('Library.xml', MAC);
  box.mkdir('manifests');
  const args = ['import', 'itunes', '--rewrite', '/Volumes/More=more'];
  const preview = await box.json([...args, '--dry-run']);
  assert.deepEqual(
    preview.map(({ subject }) => subject),
    ['_/AC-DC.m3u8', 'Party.m3u8', 'party (2).m3u8', 'Playlist/itunes'],
  );
  assert.deepEqual([fs.existsSync(box.path(LISTS)), fs.readdirSync(box.path('manifests'))], [false, []]);

  const { stdout, stderr } = await box.alcove(args);
  assert.match(
    stdout,
    /AC-DC.m3u8 +1 of 1 found, a smart playlist.*Party.m3u8 +2 of 2 found, 1 stream, 1 without a file/s,
  );
  assert.match(stderr, /iTunes Media is taken to be ~\/Music\n.*itself: Mediathek, Musik\n.*stream: Empty/);
  assert.deepEqual(fs.readFileSync(box.path(LISTS, 'Party.m3u8'), 'utf8').split('\n'), [
    ...['#EXTM3U', '#PLAYLIST:Party', '#EXTINF:-1,100%', hit, '#EXTINF:-1,Radio', 'http://radio.example/live'],
    ...['# No file: In the cloud', '#EXTINF:61,Björk - Début & more', song, ''],
  ]);
  assert.deepEqual(await box.list('home/Alcove/itunes'), ['Party', '_', 'party (2)']);
  assert.deepEqual(await box.list('home/Alcove/itunes/Party'), ['001 100%+#1.mp3', '002 Début & more.m4a']);

  const edited = box.write(`${LISTS}/Party.m3u8`, song);
  assert.deepEqual(
    (await box.json(args)).map(({ isNew }) => isNew),
    [false, false, false],
  );
  assert.equal(fs.readFileSync(edited, 'utf8'), song);
  assert.deepEqual(
    (await box.json([...args, '--force'])).map(({ isNew }) => isNew),
    [false, true, false],
  );
});

test("a Windows library's drive and share are mapped, and one that can't be is refused", async (box) => {
  const windows = MAC.replaceAll('file:///Users', 'file://localhost/C:/Users').replace('/Volumes/More', '//nas/More');
  box.write('old/iTunes Music Library.xml', windows.replaceAll('\n', '\r\n'));
  box.write(`disk/music/${SONG.toUpperCase()}`);
  box.write('more/100%+#1.mp3');
  const args = ['import', 'itunes', 'old', '--dry-run'];
  assert.match((await box.alcove(args, { code: 1 })).stderr, /none of the library's files is here.*--music FOLDER/s);
  const { stdout } = await box.alcove([...args, '--music', 'disk', '--rewrite', '\\\\nas\\more=more']);
  assert.match(stdout, /Party.m3u8 +2 of 2 found/);
});

test('a library reads the same in UTF-16, and what is cut off or no library is refused by name', (box) => {
  const read = (contents) => readItunesLibrary(box.write('x.xml', contents));
  assert.deepEqual(read(Buffer.from(`\ufeff${MAC}`, 'utf16le')), readItunesLibrary(FIXTURE));
  assert.throws(() => read(MAC.slice(0, -200)), /cut off/);
  assert.throws(() => read('<playlist/>'), /starts with <playlist>/);
  assert.throws(() => read('hdfm\0\0\0'), /not XML/);
  assert.throws(() => read('<plist><dict/></plist>'), /no Tracks/);
  assert.throws(() => read(`<plist>${'<array>'.repeat(500)}`), /nested too deeply/);
  const looped = read(MAC.replace('<key>Folder</key>', '<key>Parent Persistent ID</key><string>F1</string>$&'));
  assert.deepEqual(looped.playlists[0].folders, ['..']);
});

test.run();
