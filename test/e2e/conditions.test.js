import fs from 'node:fs';
import { join } from 'node:path';
import { indexFolder, readIndex } from '../../src/store/indexes.ts';
import { storeImport } from '../support/facets.js';
import { storeFields } from '../support/fields.js';
import { storeIndex } from '../support/indexes.js';
import { mp3 } from '../support/media.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const LIBRARY = join(import.meta.dirname, '../../dist/library/index.js');

const find = async (box, args, options) =>
  (await box.alcove(['find', ...args], options)).stdout.replaceAll(`${box.dir}/`, '').split('\n').slice(0, -1);

test('find leaves out, narrows to a folder or a type, and sorts across indexes', async (box) => {
  box.write('m/docs/report.pdf', 'x'.repeat(30));
  box.write('m/docs/node_modules/a/report.js', 'x'.repeat(5));
  box.write('m/docs2/old.7z', 'x'.repeat(10));
  box.declare('Database', 'home', { dirs: '../m' });
  await box.alcove(['apply']);
  await storeCatalog(box, 'dvd', [fileEntry('docs/big.iso', 'x'.repeat(20), { hash: 'md5' }), fileEntry('b.zip', '')]);
  for (const [args, expected] of [
    [['-b', 'report', '--exclude', 'NODE', '-i'], ['m/docs/report.pdf']],
    [['-g', 'report.*', '--exclude', 'node_modules', '--exclude', 'repo'], ['m/docs/report.pdf']],
    [
      ['-t', 'archive,dir', '--in', 'dvd'],
      ['dvd:b.zip', 'dvd:docs'],
    ],
    [
      ['-t', 'file', '--in', '*:docs/', '--exclude', '*.js'],
      ['m/docs/report.pdf', 'dvd:docs/big.iso'],
    ],
    [
      ['--in', `home:${box.path('m/d*2')}`],
      ['m/docs2', 'm/docs2/old.7z'],
    ],
    [
      ['--sort', 'size-', '-n', '3'],
      ['m/docs/report.pdf', 'dvd:docs/big.iso', 'm/docs2/old.7z'],
    ],
    [
      ['--where', 'size:..10', '--where', '-ext:js', '--sort', 'name'],
      ['dvd:b.zip', 'm/docs2/old.7z'],
    ],
    [['--where', 'hash:*'], ['dvd:docs/big.iso']],
  ]) {
    assert.deepEqual(await find(box, args), expected, args.join(' '));
  }
  assert.match((await box.alcove(['find', '--in', 'dvd:doc'], { code: 2 })).stderr, /dvd:doc: no such file/);
  const untagged = await box.alcove(['find', '--where', 'genre:jazz', '--json'], { code: 2 });
  assert.match(untagged.stderr, /Database\/home, Catalog\/dvd.*\n.*`media: true`/);
  const mistake = await box.alcove(['find', '--where', 'size:1 genra:jazz'], { code: 2 });
  assert.match(mistake.stderr, /\| size:1 genra:jazz\n +\| {8}\^{5}\n.*"genre"/);

  box.declare('FileType', 'file', { extensions: ['iso'] });
  await box.alcove(['apply']);
  assert.deepEqual(await find(box, ['-t', 'file']), ['dvd:docs/big.iso']);
});

test(
  'the long format colours what matches, on a terminal',
  async (box) => {
    await storeCatalog(box, 'dvd', [fileEntry('docs/a', '')]);
    const command = `${process.execPath} ${ALCOVE} find -b oc --format long`;
    const { stdout } = await box.run('script', ['-qec', command, '/dev/null'], { env: { TERM: 'xterm' } });
    assert.match(stdout.replaceAll('\x1b', ''), /\[35mdvd:\[0m\[34md\[0m\[31moc\[0m\[34ms/);
  },
  { skip: without.programs('script') },
);

test('facets are fields, within the collection of their folder, and yield to tags', async (box) => {
  const [nes, gb, song] = ['/games/NES/Tetris.zip', '/games/GB/Tetris.gb', '/music/Tetris.mp3'];
  await storeIndex(box, 'Database', 'all', [nes, gb, song]);
  storeImport(box, 'nes', 'NES', {
    'Genre/Puzzle': ['Tetris.nes'],
    'Year/1988': ['Tetris.nes'],
    'Max Players/2': ['Tetris.nes'],
  });
  storeImport(box, 'gb', 'GB', { 'Genre/Puzzle': ['Tetris.gb'], 'Year/1989': ['Tetris.gb'] });
  assert.deepEqual(await find(box, ['--where', 'year:1980..1988 max-players:2..']), [nes, song]);
  const index = readIndex(box.paths, { kind: 'Database', name: 'all' });
  await storeFields(index, [{ path: song, fields: { year: 2001, genre: ['Soundtrack'] } }]);
  assert.deepEqual(await find(box, ['--where', 'genre:puzzle']), [gb, nes]);
  assert.deepEqual(await find(box, ['--where', '-year:1989']), [nes, song]);

  const file = join(indexFolder(box.paths, index), 'fields');
  fs.truncateSync(file, 50);
  const { stdout, stderr } = await box.alcove(['find', 'mp3', '--json'], { code: 2 });
  assert.equal(JSON.parse(stdout)[0].path, song);
  assert.match(stderr, /fields is damaged\n.*alcove update Database\/all/);
});

test(
  'one condition gives the same files by command, library, search folder and playlist',
  async (box) => {
    const track = (name, TCON, TDRC) => box.write(`music/${name}.mp3`, mp3({ TIT2: name, TCON, TDRC }));
    const paths = [track('a', 'Jazz', '1957'), track('b', 'Cool Jazz', '1964'), track('c', 'Jazz', '1959')];
    track('d', 'Jazz', '1980');
    track('e', 'Blues', '1960');
    track('live/f', 'Jazz', '1965');
    const where = 'genre:jazz,swing year:1955..1965';
    const maxSize = String(fs.statSync(paths[1]).size + fs.statSync(paths[2]).size + 1);
    box.declare('Database', 'music', { dirs: '../music', media: true });
    box.declare('SearchFolder', 'find', { conditions: true, exclude: '/c\\.', mount: '../find' });
    const query = { in: `music:${box.path('music')}`, where, sort: 'year-', exclude: 'live', maxSize };
    box.declare('Playlist', 'jazz', { query, numbered: true, mount: '../jazz' });
    assert.equal((await box.alcove(['apply'])).stderr.includes('warning'), false);

    const records = await box.json(['find', '--where', where, '--exclude', 'live']);
    assert.deepEqual(
      records.map(({ path }) => path),
      paths,
    );
    assert.deepEqual([records[1].fields.genre, records[1].fields.year], [['Cool Jazz'], 1964]);
    const script = `const { openAlcove } = await import(${JSON.stringify(LIBRARY)});
      const options = { where: ${JSON.stringify(where.split(' '))}, exclude: 'live', sort: 'year-' };
      for await (const { fields } of openAlcove().find([], options)) console.log(fields.title);`;
    assert.equal((await box.run(process.execPath, ['--input-type=module', '-e', script])).stdout, 'b\nc\na\n');
    assert.deepEqual(await box.list(`find/${where} -live size:1..`), ['a.mp3', 'b.mp3']);
    await box.run('ls', ['find/year:soon'], { code: 2 });
    const shown = async () => (await box.list('jazz')).map((name) => name.at(-5)).join('');
    assert.equal(await shown(), 'bc');

    track('b', 'Cool Rock', '1964');
    await box.alcove(['update', 'music']);
    await box.until(async () => (await shown()) === 'ca');
    await box.alcove(['rename', 'Database/music', 'songs']);
    assert.equal(await shown(), 'ca');
  },
  { skip: without.programs('ffmpeg') },
);

test('a mistake in a manifest gets a caret inside its condition', async (box) => {
  box.declare('Playlist', 'jazz', {
    query: { where: 'genre:jazz year:195x', sort: 'yaer', maxSize: 'big' },
    mount: '../j',
  });
  const { stderr } = await box.alcove(['validate'], { code: 'any' });
  const [, line, carets] = /\| (.*195x)\n +\| (.*)\n/.exec(stderr);
  assert.equal(carets, `${' '.repeat(line.indexOf('195x'))}^^^^`);
  assert.match(stderr, /Did you mean "year".*"big" is no size/s);
});

test.run();
