import fc from 'fast-check';
import { AlcoveError } from '../../../src/base/error.ts';
import { isMeantAsList } from '../../../src/formats/playlists/is-list.ts';
import { parseList } from '../../../src/formats/playlists/read.ts';
import { assert, test } from '../../support/test.js';

const read = async (text, file) => [...(await parseList(Buffer.from(text), file)).entries];
const lost = (text) => ({ text, unlocated: true });

/** Each format's sample, and its entries. */
const SAMPLES = {
  'x.wpl': [
    `<?wpl version="1.0"?>\n<smil><head><meta name="x"/><title>T</title></head><body><seq>
      <media src="..\\A &amp; B\\It&apos;s.mp3" tid="{1}"/><media trackTitle="Lost"/></seq></body></smil>`,
    [{ text: "..\\A & B\\It's.mp3" }, lost('Lost')],
  ],
  'x.zpl': [
    '<?zpl version="2.0"?><smil><body><seq><media src="C:\\a.wma"></media></seq></body></smil>',
    [{ text: 'C:\\a.wma' }],
  ],
  'x.asx': [
    `<!-- by hand -->\n<ASX Version = "3.0"><Title>T</Title><Entry><Ref HREF="mms://h/a?b&c"><REF href='R&B.wma'></ENTRY>
      <entry><title>Lost</title></entry><entry><base href="D:\\m"/><ref href="b.wma"/></entry><EntryRef href="c.asx"/></asx>`,
    [{ text: 'mms://h/a?b&c', alternatives: ['R&B.wma'] }, lost('Lost'), { text: 'D:\\m/b.wma' }, { text: 'c.asx' }],
  ],
  'x.cue': [
    'REM FILE "no"\nTITLE "T"\nFILE "12" mix.mp3" MP3\n  TRACK 01 AUDIO\n  TRACK 02 AUDIO\nfile b c.bin BINARY\nFILE "b c.bin"\nFILE "" MP3\n',
    [{ text: '12" mix.mp3' }, { text: 'b c.bin' }, lost('')],
  ],
  'x.lpl': [
    '{\n"version": "1.5", "default_core_path": "", "items": [{"path": "C:\\\\r\\\\a #1.zip#a.nes"}, {"path": "", "label": "Lost"}]}',
    [{ text: 'C:\\r\\a #1.zip', alternatives: ['C:\\r\\a #1.zip#a.nes'] }, lost('Lost')],
  ],
  'old.lpl': [
    '/r/a.nes\nA\nDETECT\nDETECT\n0|crc\nNES.lpl\n/r/b.nes\n\n/c/x_libretro.so\nX\n\n\n',
    [{ text: '/r/a.nes' }, { text: '/r/b.nes' }],
  ],
  'x.pls': ['[playlist]\nTitle1=Lost\nFile2=a\nTitle2=A\nFile3=\n', [lost('Lost'), { text: 'a' }, lost('')]],
  'x.m3u': ['#EXTM3U\n#EXTINF:1,A\n#EXT-X-RATING:0\na\n#EXTINF:1,Lost', [{ text: 'a' }, lost('Lost')]],
};

test('each format is known by its content, however it was saved', async () => {
  for (const [file, [text, entries]] of Object.entries(SAMPLES)) {
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const saved of [text, `\ufeff${text}`, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r'), utf16]) {
      for (const name of [file, 'x.txt']) assert.deepEqual([file, await read(saved, name)], [file, entries]);
    }
  }
});

const FOREIGN = [
  ['x.nsp', '{"name":"Loved","all":[{"is":{"loved":true}}]}', /Navidrome/],
  ['x.qtl', '<?xml version="1.0"?>\n<embed src="rtsp://example.org/a"/>', /QuickTime/],
  ['x.fpl', '\x01\0\0', /foobar2000/],
  ['x.b4s', '<?xml version="1.0"?>\n<!-- x -->\n<WinampXML><playlist/></WinampXML>', /Winamp/],
  ['x.xml', '<?xml version="1.0"?><!DOCTYPE plist PUBLIC "x"><plist><dict/></plist>', /iTunes/],
  ['x.jspf', '{ "playlist": { "track": [] } }', /JSPF/],
  ['x.aimppl4', '#-----SUMMARY-----#\nName=x', /AIMP/],
  ['x.dpl', 'DAUMPLAYLIST\n1*file*a.mp4', /PotPlayer/],
  ['x.mpcpl', 'MPCPLAYLIST\n1,type,0', /Media Player Classic/],
  ['x.audpl', 'title=x\nuri=file:///a', /Audacious/],
  ['x.csv', '"Track URI","Track Name"\n"spotify:track:1","x"', /CSV/],
  ['x.plp', 'PLP PLAYLIST\r\nVERSION 1.20\r\n', /Sansa/],
  ['x.qtl', 'RTSPtext\nrtsp://h/a', /QuickTime/],
  ['x.xml', '<?xml version="1.0"?>\n<Item><PlaylistItems/></Item>', /Jellyfin/],
  ['x.json', '[{"file": "a.mp3"}]', /JSON/],
  ['x.txt', "file 'a.mp4'\n", /FFmpeg/],
];

test('other formats are refused by name', async () => {
  for (const [file, text, message] of [
    ...FOREIGN,
    ['x.m3u', '<!DOCTYPE html>\n<html><body>Not found', /web page/],
    ['x.json', '[\n "a.mp3"\n]', /JSON/],
    ['x.wpl', '<smil><body><seq><smartPlaylist/></seq></body></smil>', /auto playlist/],
    ['x.xml', '<playlist><item url="a"/></playlist>', /no XSPF list: it has <item>/],
    ['x.wpl', '<smil><body><seq><media src="a"/><media sr', /cut off/],
    ['x.asx', '<asx><entry><ref href="a"/></entry>', /cut off/],
    ['x.lpl', '{"items": [{"path": "a"}', /not valid JSON/],
    ['x.lpl', 'a\nA\nDETECT\nDETECT\n0|crc\nb\nB\nDETECT\nDETECT\n0|crc\n', /six lines/],
    ['x.cue', 'TITLE "x"\nTRACK 01 AUDIO\n', /no FILE/],
  ]) {
    await assert.rejects(
      read(text, file),
      (error) => message.test(error.message) && error.position.file === file,
      text,
    );
  }
});

test('paths that only start like another format stay a path a line', async () => {
  const lines = [
    '[2001] A/a.mp3',
    '{b}/a.mp3',
    '<unknown>/a.mp3',
    'Artist, Title.mp3',
    'Title Track.mp3',
    'File 1.mp3',
  ];
  for (const text of lines) {
    for (const file of ['x.txt', 'x.cue', 'x.lpl'])
      assert.deepEqual(await read(`${text}\n${text}\n`, file), [{ text }, { text }]);
  }
});

test("RealPlayer's lists have comments", async () => {
  assert.deepEqual(await read('# note\na.rm', 'x.ram'), [{ text: '# note', doubtful: true }, { text: 'a.rm' }]);
});

test('an argument is a list by its content, a track otherwise, and refused if it is a list that is not read', (box) => {
  box.write('One.dat');
  const isList = (file, text) => isMeantAsList(box.write(file, text));
  for (const [file, [text]] of Object.entries(SAMPLES)) assert.ok(isList(file, text) && isList('x.txt', text), file);
  for (const [file, text, message] of FOREIGN) assert.throws(() => isList(file, text), message);
  assert.ok(isList('x.txt', 'One.dat\r\nTwo.dat\r\nThree.dat\r\n'));
  assert.ok(isList('x.txt', 'D:\\Films\\a.mkv\n'));
  assert.ok(!isList('notes.txt', 'Dear diary,\nI played\nOne.dat\nand/or slept.\n'));
  for (const [file, text] of Object.entries({
    'e.txt': '',
    'a.html': '<html><p>',
    'a.json': '{"a":1}',
    'a.mp3': 'One.dat',
  }))
    assert.ok(!isList(file, text), file);
});

test('each reader has a limit', async () => {
  for (const [file, text] of [
    ['x.cue', `FILE "a" MP3${'\n'.repeat(1_000_001)}.`],
    ['x.lpl', `a\nA\nDETECT\nDETECT${'\n'.repeat(1_000_001)}.`],
    ['x.lpl', `{"items":[${'0,'.repeat(1_000_000)}0]}`],
    ['x.lpl', `{"items":[]}${' '.repeat(64 << 20)}`],
    ['x.asx', `<asx>${'<ref/>'.repeat(1_000_001)}</asx>`],
  ]) {
    await assert.rejects(read(text, file), { code: 'limit' });
  }
  await assert.rejects(read(`<smil>${'<seq>'.repeat(101)}`, 'x.wpl'), /nested too deeply/);
});

test('damaged lists of each format give entries or a clear error', async () => {
  const samples = [...Object.entries(SAMPLES).map(([file, [text]]) => [file, text]), ...FOREIGN];
  const filling = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.constantFrom('<', '</', '"', '\n', '<!--', '{', 'null', '\0'),
  );
  const damage = fc.array(fc.tuple(fc.nat(400), fc.nat(20), filling), { maxLength: 4 });
  const property = fc.asyncProperty(fc.constantFrom(...samples), damage, async ([file, text], cuts) => {
    for (const [place, length, piece] of cuts) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + piece + text.slice(at + length);
    }
    try {
      for (const entry of await read(text, file)) assert.ok(entry.unlocated || entry.text.length > 0);
    } catch (error) {
      if (!(error instanceof AlcoveError) || error.position.file !== file) throw error;
    }
  });
  await fc.assert(property, { seed: 16, numRuns: 3000 });
});

test.run();
