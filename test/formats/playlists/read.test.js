import fc from 'fast-check';
import { AlcoveError } from '../../../src/base/error.ts';
import { fileUrlOf, pathInUrl, percentDecoded } from '../../../src/formats/playlists/file-url.ts';
import { parseList } from '../../../src/formats/playlists/read.ts';
import { rewritesFrom, spellingsOf } from '../../../src/formats/playlists/spellings.ts';
import { listsOf } from '../../support/playlists.js';
import { assert, test } from '../../support/test.js';

const read = async (text, file) => [...(await parseList(Buffer.from(text), file)).entries];
const texts = async (text, file) => (await read(text, file)).map((entry) => entry.text);

test('a .playlist has no comments and trims nothing', async () => {
  assert.deepEqual(await texts('#x\n\n a \nb\r\nc\rd', 'x.playlist'), ['#x', ' a ', 'b\r', 'c\rd']);
});

test('a PLS list is ordered by number, and split at the first =', async () => {
  assert.deepEqual(await texts('[Playlist]\nFILE10=c\nfile2=a=b\nTitle2=File3=x\nFile1=z\n', 'x.txt'), [
    'z',
    'a=b',
    'c',
  ]);
});

test('an XSPF track has alternatives, entities, CDATA and a base', async () => {
  const list = `<x:playlist xmlns:x="http://xspf.org/ns/0/" xml:base="file:///m/list.xspf"><x:trackList>
    <x:track><x:location>http://h/a</x:location><x:location>a&amp;&#233;</x:location></x:track>
    <x:track><x:title>no file</x:title><x:extension><x:location>no</x:location></x:extension></x:track>
    <x:track><x:location><![CDATA[/b&c]]></x:location></x:track></x:trackList></x:playlist>`;
  assert.deepEqual(await read(list, 'x.xspf'), [
    { text: 'http://h/a', alternatives: ['file:///m/a&é'] },
    { text: 'no file', unlocated: true },
    { text: '/b&c' },
  ]);
  assert.deepEqual(await read('<playlist/>', 'x.xspf'), []);
});

test('what is no list is refused, with the file and the cause', async () => {
  const cases = [
    ['#EXTM3U\n#EXT-X-VERSION:3\na.ts', 'x.m3u8', /HLS/],
    ['ID3\x04\0\0\0\0\x01', 'x.mp3', /zero bytes/],
    ['<playlist><trackList><track><location>a</location></track>', 'x.xspf', /cut off/],
    ['<?xml version="1.0"?><svg></svg>', 'x.wpl', /starts with <svg>/],
    [`<playlist>${'<a>'.repeat(1000)}`, 'x.xspf', /nested/],
    [`${'Name\tKünstler\t'.repeat(15)}Ort\rIntro\t`, 'x.txt', /iTunes/],
    ['<?xml version="1.0"?>\n<plist version="1.0"><dict/></plist>', 'x.xml', /iTunes/],
    ['a.mp3\n', 'x.pls', /no PLS list/],
  ];
  for (const [text, file, message] of cases) {
    await assert.rejects(read(text, file), (error) => message.test(error.message) && error.position.file === file);
  }
});

test('a million lines are read, and one more is refused', async () => {
  assert.deepEqual(await texts(`${'\n'.repeat(999_999)}a\n`, 'x.playlist'), ['a']);
  for (const file of ['x.playlist', 'x.m3u', 'x.pls']) {
    await assert.rejects(read('a\n'.repeat(1_000_001), file), { code: 'limit', message: /1,000,000 lines/ });
  }
});

test('the literal spelling comes first, and the longest rewrite of whole folders wins', () => {
  const rewrites = rewritesFrom({ 'D:\\': '/d', 'D:\\Music': '/m', '\\\\nas\\share': '/n', '/Users/me/': '/h' });
  const reaches = (text, path) => {
    assert.equal(spellingsOf(text, rewrites)[0], text);
    assert.ok(spellingsOf(text, rewrites).includes(path), `${text} to ${path}`);
  };
  reaches('d:\\music\\A\\b.mp3', '/m/A/b.mp3');
  reaches('D:\\Musicals\\b.mp3', '/d/Musicals/b.mp3');
  reaches('\\\\nas\\share\\b.mp3', '/n/b.mp3');
  reaches('file://nas/share/a%20+b.mp3', '/n/a +b.mp3');
  reaches('/Users/me/a\\b.mp3', '/h/a\\b.mp3');
  reaches('file:///caf%E9.mp3', '/café.mp3');
  reaches('file:///caf%E9.mp3', '/caf\udce9.mp3');
  assert.deepEqual(spellingsOf('Users/me/b.mp3', rewrites), ['Users/me/b.mp3']);
});

test('any path survives being written as a URL', () => {
  for (const path of ['/a b#?%20+\n', '/caf\udce9', '/é/😀'])
    assert.equal(percentDecoded(pathInUrl(fileUrlOf(path))), path);
});

test('damaged lists give entries or a clear error', async () => {
  const rewrites = rewritesFrom({ 'D:\\Music': '/m' });
  const damage = fc.array(fc.tuple(fc.nat(2000), fc.nat(30), fc.uint8Array({ maxLength: 4 })), { maxLength: 5 });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.entries(listsOf('/m'))),
    damage,
    async ([file, bytes], cuts) => {
      for (const [place, length, filling] of cuts) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), filling, bytes.subarray(at + length)]);
      }
      try {
        for (const { text } of (await parseList(bytes, file)).entries)
          assert.ok(spellingsOf(text, rewrites).every((path) => !path.includes('\0')));
      } catch (error) {
        if (!(error instanceof AlcoveError)) throw error;
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 1500 });
});

test.run();
