import fs from 'node:fs';
import { readLolcateDatabase } from '../../../src/formats/lolcate/config.ts';
import { rebaseIgnore } from '../../../src/formats/lolcate/ignores.ts';
import { lz4Blocks } from '../../../src/formats/lolcate/lz4.ts';
import { lolcatePaths } from '../../../src/formats/lolcate/paths.ts';
import { without } from '../../support/needs.js';
import { fuzzBytes, lolcateConfig } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

/** "/ab\n" as literals, then a match of eight bytes from four back, then the literals "/c\n". */
const FRAME = Buffer.from('04224d184040c0' + '0b000000' + '442f61620a0400' + '302f630a' + '00000000', 'hex');

test('a match may overlap what it writes', (box) => {
  assert.deepEqual([...lolcatePaths(box.write('db.lz4', FRAME))].flat(), ['/ab', '/ab', '/ab', '/c']);
});

test(
  'paths come back from frames of every sort that lz4 writes',
  async (box) => {
    const paths = Array.from({ length: 30_000 }, (_, at) => `/média/${at % 97}/${(at * 2654435761).toString(36)}`);
    box.write('list', `${paths.join('\n')}\n`);
    for (const flags of [['-B4', '-BD'], ['-B5', '-BD', '--no-frame-crc'], ['-B4', '-BX', '--content-size'], ['-9']]) {
      await box.run('lz4', ['-qf', ...flags, 'list', 'db.lz4']);
      assert.deepEqual([...lolcatePaths(box.path('db.lz4'))].flat(), paths);
    }
  },
  { skip: without.programs('lz4') },
);

test(
  'checksums hold at every length, and give a changed byte away',
  async (box) => {
    for (const flags of [[], ['-BX', '--no-frame-crc']]) {
      for (const length of [1, 4, 15, 16, 23, 47]) {
        const text = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'.slice(0, length);
        await box.run('lz4', ['-qf', ...flags, box.write('list', text), 'db.lz4']);
        const frame = fs.readFileSync(box.path('db.lz4'));
        assert.equal([...lz4Blocks(frame, 'f')].join(''), text);
        for (const at of [6, 11])
          assert.throws(() => [...lz4Blocks(Buffer.from(frame.with(at, frame[at] ^ 1)), 'f')], /checksum is wrong/);
      }
    }
  },
  { skip: without.programs('lz4') },
);

test('a frame that is cut off anywhere is refused, and a damaged one gives no crash', async () => {
  for (let length = 0; length < FRAME.length; length++)
    assert.throws(() => [...lz4Blocks(FRAME.subarray(0, length), 'f')], /cut off/);
  await fuzzBytes(FRAME, (bytes) => [...lz4Blocks(bytes, 'f')]);
});

test('a configuration reads the same however it was saved, and a wrong key is named', async (box) => {
  const file = lolcateConfig(box, 'db', ['~/Été'], { skip: 'Dirs', ignores: '# note\r\n\r\n*.tmp\r\n' });
  const read = (contents) => (box.write(file, contents), readLolcateDatabase(box.path('home/.config/lolcate'), 'db'));
  const text = fs.readFileSync(file, 'utf8');
  const clean = await read(text);
  assert.deepEqual([clean.dirs, clean.skip, clean.ignores], [['~/Été'], 'dirs', ['*.tmp']]);
  for (const saved of [
    `\ufeff${text}`,
    text.replaceAll('\n', '\r\n'),
    Buffer.from(text, 'utf16le'),
    Buffer.from(text, 'latin1'),
  ])
    assert.deepEqual(await read(saved), clean);
  await assert.rejects(read(text.replace('"Dirs"', '"Folders"')), /"skip" should be/);
  await assert.rejects(read(text.slice(0, text.indexOf('ignore_hidden'))), /"ignore_hidden" is missing/);
  await fuzzBytes(Buffer.from(text), read);
});

test('ignore rules move from the root of the file system to the indexed folder', () => {
  const cases = {
    '*.tmp': ['*.tmp'],
    'deep/': ['deep/'],
    'a/x': [],
    '/x': [],
    '**/a/x': ['**/a/x'],
    '/media/t/a/x': ['/a/x'],
    '!media/*/a/': ['!/a/'],
    '/media/other/a': [],
    '/media/**/x': ['**/x'],
    '**/t/x': ['**/t/x', '/x'],
  };
  for (const [rule, rebased] of Object.entries(cases)) assert.deepEqual(rebaseIgnore(rule, '/media/t'), rebased, rule);
});

test.run();
