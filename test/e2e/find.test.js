import fs from 'node:fs';
import { shellWord } from '../../src/base/quoting.ts';
import { storeIndex } from '../support/indexes.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const HOSTILE = "-it's $(touch owned)\n\x1b[2J\udce9.txt";

const find = async (box, args, options) =>
  (await box.alcove(['find', ...args], options)).stdout.replaceAll(`${box.dir}/`, '');

/** A database of three files, of which one has since gone, and a catalog whose disk is away. */
async function stock(box) {
  const paths = [box.write('m/Song.mp3', 'x'.repeat(2048)), box.write(`m/${HOSTILE}`), box.path('m/gone.mp3')];
  await storeIndex(box, 'Database', 'home', paths);
  const entries = [
    { path: '', type: 'dir' },
    { path: 'big.iso', type: 'file', size: 2 ** 31, mode: 0o644, mtime: 1e9 },
    { path: 'old.zip', type: 'file', size: 900, mtime: -5, archive: true },
    { path: 'old.zip/song.ogg', type: 'file', size: 2000, mtime: 0, member: true },
  ];
  await storeIndex(box, 'Catalog', 'dvd-1', entries, { tags: ['offsite'] });
}

test('a database of /usr gives the paths of find, and patterns agree with grep', async (box) => {
  box.declare('Database', 'usr', { dirs: ['/usr/share'] });
  await box.alcove(['apply']);
  const all = (await box.run('find', ['/usr/share', '-print0'], { code: 'any' })).bytes;
  const sorted = ({ stdout }) => stdout.split('\0').sort().join('\n');
  for (const pattern of ['', 'README', 'doc/.*(copy|change).*\\.gz$', '[[:digit:]]{4}', '/[a-c][^/]?$']) {
    const expected = await box.run('grep', ['-zaE', pattern], { input: all, code: 'any' });
    assert.ok(
      sorted(await box.alcove(['find', '-0s', pattern], { code: expected.code })) === sorted(expected),
      pattern,
    );
  }
});

test('each flag narrows databases and catalogs together', async (box) => {
  await stock(box);
  for (const [args, expected] of [
    [['song'], 'm/Song.mp3\ndvd-1:old.zip/song.ogg\n'],
    [['-s', 'song'], 'dvd-1:old.zip/song.ogg\n'],
    [['-ib', 'OLD'], 'dvd-1:old.zip\n'],
    [['-0F', '$(touch'], `m/${HOSTILE}\0`],
    [['-g', '*.iso', '--in', 'tag:offsite'], 'dvd-1:big.iso\n'],
    [['-c', '-t', 'audio,doc'], '4\n'],
    [['-t', 'audio', '-n', '2'], 'm/Song.mp3\nm/gone.mp3\n'],
    [['-t', 'audio', '-e'], 'm/Song.mp3\n'],
    [['--size', '+1G'], 'dvd-1:big.iso\n'],
    [['--size', '+1k', '--size', '-1M'], 'm/Song.mp3\ndvd-1:old.zip/song.ogg\n'],
    [['--size', '2.0k', '-n1'], 'm/Song.mp3\n'],
    [['--newer', '1970', '--older', '2001-09-09'], 'dvd-1:old.zip/song.ogg\n'],
    [['--newer', '1h', 'song'], 'm/Song.mp3\n'],
    [['iso$', '--format', 'long'], '-rw-r--r--     2.0G  2001-09-09 01:46:40  dvd-1:big.iso\n'],
  ]) {
    assert.equal(await find(box, args), expected, args.join(' '));
  }
  const records = JSON.parse(await find(box, ['song', '--format', 'json']));
  assert.deepEqual(
    records.map(({ index, size }) => [index, size]),
    [
      ['home', 2048],
      ['dvd-1', 2000],
    ],
  );
  assert.match(await find(box, ['iso$', '--format', 'csv']), /^index,path.*\r?\ndvd-1,big.iso,/);
});

test('a pattern that is not UTF-8 finds its name', async (box) => {
  await stock(box);
  const script = `"$0" "$1" find -c "$(printf '\\351.txt')"`;
  assert.equal((await box.run('sh', ['-c', script, process.execPath, ALCOVE])).stdout, '1\n');
});

test('no match exits 1, and an error exits 2 with its remedy', async (box) => {
  assert.match((await box.alcove(['find', 'x'], { code: 2 })).stderr, /no database or catalog/);
  await stock(box);
  assert.equal(await find(box, ['-c', 'no such name'], { code: 1 }), '0\n');
  assert.match((await box.alcove(['find', 'zzz*.conf'], { code: 1 })).stderr, /add -g/);
  for (const [args, message] of [
    [['*.conf'], /not a regex.*\n.*add -g/],
    [['--in', 'hom'], /Did you mean "home"/],
    [['--newer', '2024-02-30'], /takes a date/],
    [['--size', 'big'], /takes a size/],
    [['-Fg', 'x'], /do not go together/],
  ]) {
    assert.match((await box.alcove(['find', ...args], { code: 2 })).stderr, message);
  }
});

test('a script hands each name to the command as it is', async (box) => {
  await stock(box);
  const script = box.write('run.sh', (await box.alcove(['find', '--script', 'txt$|iso$|ogg$'])).bytes);
  const { stdout } = await box.run('sh', [script, 'printf', '%s|'], { env: { SOURCE: '/a disk' } });
  assert.equal(stdout, `${box.path('m', HOSTILE)}|/a disk/big.iso|`);
  assert.equal(fs.existsSync(box.path('owned')), false);
  assert.match((await box.run('sh', [script, 'true'], { code: 'any' })).stderr, /set SOURCE/);
});

test('a catalog whose disk is there gives real paths', async (box) => {
  box.write('disk/a.mp3');
  box.write('disk/b.mp3');
  box.declare('Catalog', 'disk', { source: box.path('disk') });
  await box.alcove(['apply']);
  fs.rmSync(box.path('disk/b.mp3'));
  assert.equal(await find(box, ['-e', 'mp3']), 'disk/a.mp3\n');
});

test(
  'what is picked in fzf is printed whole',
  async (box) => {
    await stock(box);
    const picking = (text, code) => ({ env: { FZF_DEFAULT_OPTS: `--exact --filter=${text}` }, code });
    assert.equal(await find(box, ['--fzf', '-0'], picking('owned')), `m/${HOSTILE}\0`);
    assert.equal(await find(box, ['--fzf'], picking('no-such-name', 1)), '');
  },
  { skip: without.programs('fzf') },
);

test(
  'a terminal gets coloured matches and escaped control characters',
  async (box) => {
    await storeIndex(box, 'Database', 'home', ['/x/Cafe\u0301\x1b!']);
    const command = [process.execPath, ALCOVE, 'find', 'café'].map(shellWord).join(' ');
    const shown = async (env) => (await box.run('script', ['-qec', command, '/dev/null'], { env })).stdout;
    assert.equal(await shown({}), '/x/\x1b[31mCafe\u0301\x1b[0m\\x1b!\r\n');
    assert.equal(await shown({ NO_COLOR: '1' }), '/x/Cafe\u0301\\x1b!\r\n');
  },
  { skip: without.programs('script') },
);

test.run();
