import fs from 'node:fs';
import fc from 'fast-check';
import { AlcoveError } from '../../src/base/error.ts';
import { readCatalogFsIndex } from '../../src/formats/catalogfs/read-index.ts';
import { formatRecord, parseRecord } from '../../src/formats/catalogfs/record.ts';
import { writeCatalogFsIndex } from '../../src/formats/catalogfs/write-index.ts';
import { setFileTimes } from '../../src/fs/set-times.ts';
import { SAMPLES, without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const HASH = 'ab'.repeat(32);
const V3 = `CatalogFS=3\nsize=5368709120\nmode=33188\nmtime=-2\nmtimensec=5\nsha256=${HASH}\n`;
const V2 = `CatalogFS.File.2\nsize: 5368709120\nmode: 33188\nmtime: -2\nmtimensec: 5\nsha256: ${HASH}\nname: a\nsize: 1\0\npath: a\0\n`;
const RECORD = { size: 5368709120, mode: 33188, mtime: -1_999_999_995n, sha256: HASH };

const parse = (text) => parseRecord(Buffer.from(text), 'f');
const entriesOf = (folder, problems = []) =>
  [...readCatalogFsIndex(folder, (problem) => problems.push(problem))].flat();

test('formats 1 to 3 give the same record, however they were saved', () => {
  const forms = [
    V3,
    V2,
    V2.replace('File.2', 'File.1'),
    V3.replaceAll('\n', '\r\n'),
    V3.replaceAll('\n', '\r'),
    `\ufeff${V3}`,
    Buffer.from(`\ufeff${V3}`, 'utf16le'),
    `# note\n\n${V3.replaceAll('=', ' = ')}; note\ncolour=red`,
  ];
  for (const form of forms) assert.deepEqual(parse(form), RECORD);
  assert.equal(formatRecord(RECORD), V3);
  assert.deepEqual(parse(''), { size: 0 });
});

test('a bad record is refused with its line and cause', () => {
  assert.throws(() => parse('CatalogFS=3\n\nsize=1,5\n'), {
    message: '"1,5" is not a valid size',
    position: { file: 'f', line: 3 },
  });
  assert.throws(() => parse('CatalogFS=3\nsize=-1\n'), /not a valid size/);
  assert.throws(() => parse(V3.slice(0, 19)), /may be cut off/);
  assert.throws(() => parse('CatalogFS=4\nsize=1'), { code: 'newer-format' });
  assert.throws(() => parse('ID3 an actual song'), /not a CatalogFS index file/);
});

test('a damaged record is refused, or else is written back as the same record', () => {
  const edit = fc.tuple(
    fc.nat(200),
    fc.nat(5),
    fc.oneof(fc.string({ unit: 'binary', maxLength: 4 }), fc.constantFrom('\n', '=', '-', '9'.repeat(30))),
  );
  const property = fc.property(fc.constantFrom(V3, V2), fc.array(edit, { maxLength: 4 }), (text, edits) => {
    const damaged = edits.reduce((sofar, [at, cut, put]) => sofar.slice(0, at) + put + sofar.slice(at + cut), text);
    let record;
    try {
      record = parse(damaged);
    } catch (error) {
      return error instanceof AlcoveError;
    }
    return formatRecord(parse(formatRecord(record))) === formatRecord(record);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('entries survive being written as an index and read again', async (box) => {
  const time = { mtime: -86400, mtimeNs: 500_000_000 };
  const file = { type: 'file', size: 2 ** 40, blocks: 8, mode: 0o4000, ...time, mtimeNs: 1 };
  const entries = [
    { path: '', type: 'dir', mode: 0o750, ...time },
    { path: 'a', type: 'dir', mode: 0o555, ...time },
    { path: 'a/caf\udce9', ...file, hash: HASH },
    { path: 'a b', type: 'link', target: '../\udcff', size: 4, mode: 0o777, ...time },
    { path: 'z.zip', ...file },
  ];
  const unwritable = [
    { path: 'z.zip/in', ...file, member: true },
    { path: 'zz', type: 'fifo' },
  ];
  assert.deepEqual(await writeCatalogFsIndex(box.path('out'), [entries, unwritable], setFileTimes), {
    written: 4,
    skipped: 1,
  });
  assert.deepEqual(entriesOf(box.path('out')), entries);
  await assert.rejects(writeCatalogFsIndex(box.path('out'), [], setFileTimes), /is not empty/);
});

test('no entry is written outside the index, and a failure leaves nothing', async (box) => {
  const link = { path: 'a', type: 'link', target: box.mkdir('outside') };
  for (const entries of [[link, { path: 'a/b', type: 'file' }], [{ path: '..', type: 'dir' }]]) {
    await assert.rejects(writeCatalogFsIndex(box.path('out'), [entries], setFileTimes), { code: 'damaged' });
  }
  assert.deepEqual([fs.readdirSync(box.dir), fs.readdirSync(link.target)], [['home', 'outside'], []]);
});

test('a file that is no record is reported and kept by name', async (box) => {
  box.write('index/song.mp3', 'ID3');
  await box.run('mkfifo', ['index/pipe']);
  const problems = [];
  assert.deepEqual(entriesOf(box.path('index'), problems).slice(1), [
    { path: 'pipe', type: 'file' },
    { path: 'song.mp3', type: 'file' },
  ]);
  assert.deepEqual(
    problems.map(({ position }) => position.file),
    [box.path('index/pipe'), box.path('index/song.mp3')],
  );
});

test(
  "the indexes that CatalogFS's lister made describe their source",
  async (box) => {
    await box.run('sh', [`${SAMPLES}/peers/make-tree.sh`, 'source']);
    for (const name of ['v3', 'legacy'])
      await box.run('tar', ['xf', `${SAMPLES}/peers/catalogfs/catalogfs-${name}.tar`]);
    const problems = [];
    const lines = entriesOf(box.path('index'), problems)
      .filter(({ type }) => type === 'file')
      .map((e) => `${e.path} ${e.size} ${e.mode.toString(8)} ${e.mtime}.${String(e.mtimeNs).padStart(9, '0')}0`);
    const found = await box.run('find', ['source', '-type', 'f', '-printf', '%P %s %m %T@\\0']);
    assert.deepEqual(lines.sort(), found.stdout.split('\0').slice(0, -1).sort());
    assert.deepEqual(
      entriesOf(box.path('legacy'), problems)
        .slice(2)
        .map(({ size }) => size),
      [5368709120, 10],
    );
    assert.deepEqual(problems, []);
  },
  { skip: without.samples() },
);

test.run();
