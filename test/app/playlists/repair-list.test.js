import fs from 'node:fs';
import iconv from 'iconv-lite';
import { repairList } from '../../../src/app/playlists/repair-list.ts';
import { gather } from '../../../src/fs/views/playlist/gather.ts';
import { EntryTracker } from '../../../src/fs/views/playlist/tracker.ts';
import { makeResource } from '../../../src/manifests/validate.ts';
import { EntryIdentities } from '../../../src/store/entry-identities.ts';
import { listsOf, SONGS } from '../../support/playlists.js';
import { assert, test } from '../../support/test.js';

/** Gives each missing entry of a list the next of `paths`, and says what became of the list. */
async function repaired(box, name, contents, paths, settings = {}) {
  const file = box.write(name, contents);
  const rewrite = { 'D:\\Music': box.path('Music') };
  const given = { lists: [file], mount: 'mnt', rewrite, ...settings };
  const { spec } = makeResource('Playlist', 'x', given, { home: box.paths.home, folder: box.dir });
  const strays = [];
  await gather(
    spec,
    box.paths,
    undefined,
    new EntryTracker(new EntryIdentities(), new Map(), { onStray: (one) => strays.push(one) }),
  );
  const addresses = [...new Set(strays.map(({ address }) => address))].slice(0, paths.length);
  const fixes = addresses.map((address, at) => ({ address, path: box.path(paths[at]), by: 'inode' }));
  const outcome = await repairList(strays[0].list, fixes, { encoding: spec.encoding, dryRun: false });
  const { items } = await gather(spec, box.paths);
  return { ...outcome, bytes: fs.readFileSync(file), shown: items.map(({ folder, name }) => `${folder.real}/${name}`) };
}

test('a list in any form names the new paths afterwards, and is otherwise the same', async (box) => {
  const moved = SONGS.map((song) => `Music/New/${song}`);
  for (const path of moved) box.write(path);
  const respelled = /^(nfd|case|lower-drive|really-xspf)\./;
  for (const [name, bytes] of Object.entries(listsOf(box.path('Music')))) {
    const result = await repaired(box, name, bytes, moved);
    assert.deepEqual([name, result.error, result.shown], [name, undefined, moved.map((path) => box.path(path))]);
    const asText = (each) => each.toString('latin1').replaceAll('\0', '');
    if (!respelled.test(name)) assert.equal(asText(result.bytes).replace(/New[/\\]/g, ''), asText(bytes), name);
    assert.deepEqual(result.bytes.subarray(0, 2), bytes.subarray(0, 2));
  }
});

test('each format keeps its comments and its own escapes', async (box) => {
  const path = box.write('new/R&B "1".zip');
  box.write('new/a b.flac');
  box.write('#1.mp3');
  const cases = [
    [
      'a.wpl',
      '<smil><body><!-- <media src="o\\x.zip"/> --><media src="o\\x.zip" tid="7"/></body></smil>',
      'new\\R&amp;B &quot;1&quot;.zip',
    ],
    [
      'a.asx',
      "<ASX><Entry><Ref href='http://radio.example/'/><REF HREF = 'o\\x.zip' /></Entry></ASX>",
      'new\\R&amp;B &quot;1&quot;.zip',
    ],
    [
      'a.lpl',
      '{ "version": "1.5", "items": [ { "path": "/o/x.zip#x.nes", "label": "/o/x.zip" } ] }',
      path.replaceAll('"', '\\"'),
    ],
    ['six.lpl', '/o/x.zip#x.nes\nX\nDETECT\nDETECT\n0|crc\nNES.lpl\n', path],
    [
      'a.xspf',
      '<playlist><trackList><track><location><![CDATA[o/x.zip]]></location></track></trackList></playlist>',
      'new/R%26B%20%221%22.zip',
    ],
  ];
  for (const [name, text, wanted] of cases) {
    const { bytes, shown } = await repaired(box, name, text, [path]);
    assert.deepEqual([`${bytes}`, shown], [text.replace(/(?<!<!-- <media src=")\/?o[/\\]x\.zip/, wanted), [path]]);
  }
  const texts = [
    [
      'a.cue',
      'REM x.wav\r\nFILE x.wav WAVE\r\n  TRACK 01 AUDIO\r\n',
      'new/a b.flac',
      'REM x.wav\r\nFILE "new/a b.flac" WAVE\r\n  TRACK 01 AUDIO\r\n',
    ],
    ['twice.m3u', 'x.mp3\n# x.mp3\nx.mp3', '#1.mp3', './#1.mp3\n# x.mp3\n./#1.mp3'],
    [
      'base.xspf',
      '<playlist xml:base="new/"><location>x.flac</location><trackList><track><location>x.flac</location></track></trackList></playlist>',
      'new/a b.flac',
      '<playlist xml:base="new/"><location>x.flac</location><trackList><track><location>a%20b.flac</location></track></trackList></playlist>',
    ],
  ];
  for (const [name, text, to, wanted] of texts)
    assert.equal(`${(await repaired(box, name, text, [to])).bytes}`, wanted);
});

test('a list in a code page stays in it, and a name that it lacks is escaped or refused', async (box) => {
  for (const path of ['Новое/Кино.mp3', '新/a.mp3', 'é.mp3']) box.write(path);
  const russian = (text) => iconv.encode(text, 'windows-1251');
  const settings = { encoding: 'windows-1251' };
  const list = await repaired(
    box,
    'a.m3u',
    russian('#EXTINF:1,Цой\r\nКино.mp3\r\na.mp3\r\n'),
    ['Новое/Кино.mp3', '新/a.mp3'],
    settings,
  );
  assert.deepEqual(list.bytes, russian(`#EXTINF:1,Цой\r\nНовое/Кино.mp3\r\nfile://${box.dir}/%E6%96%B0/a.mp3\r\n`));
  assert.deepEqual(
    list.changes.map(({ line, from }) => [line, from]),
    [
      [2, 'Кино.mp3'],
      [3, 'a.mp3'],
    ],
  );

  const wpl = (path) => `<?xml version="1.0" encoding="windows-1251"?><smil><body><media src="${path}"/></body></smil>`;
  assert.equal(`${(await repaired(box, 'a.wpl', wpl('x.mp3'), ['é.mp3'])).bytes}`, wpl('&#233;.mp3'));

  const sheet = russian('TITLE "Цой"\nFILE "a.mp3" MP3\n  TRACK 01 AUDIO\n');
  const cue = await repaired(box, 'a.cue', sheet, ['新/a.mp3'], settings);
  assert.deepEqual(
    [cue.bytes, cue.written, [...cue.refused.values()]],
    [sheet, false, ["the list's format or encoding can't hold the new path"]],
  );

  const cutOff = Buffer.from('\ufeffx.mp3\nz', 'utf16le').subarray(0, -1);
  const wide = await repaired(box, 'cut.m3u', cutOff, ['é.mp3']);
  assert.deepEqual([wide.bytes, wide.error], [cutOff, 'it is not sound utf-16le, so it would not be saved as it was']);
});

test.run();
