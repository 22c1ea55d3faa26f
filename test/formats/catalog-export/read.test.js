import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { AlcoveError } from '../../../src/base/error.ts';
import { inspectExport } from '../../../src/formats/catalog-export/inspect.ts';
import { ExportReader } from '../../../src/formats/catalog-export/read.ts';
import { exportText } from '../../../src/formats/catalog-export/write.ts';
import { assert, test } from '../../support/test.js';

const SCAN = {
  ...{ id: '0123456789abcdef', at: 1e12, entries: 3, rulesHash: 'r', ancestors: ['fedcba9876543210'] },
  binding: { type: 'ext4', uuid: 'u', path: '/', ownMount: true },
};
const ENTRIES = [
  { path: '', type: 'dir', mode: 0o1777 },
  { path: 'a.zip', type: 'file', size: 2 ** 42, blocks: 8, mtime: -5, mtimeNs: 7, hash: 'a'.repeat(32), archive: true },
  { path: 'a.zip/café €', type: 'file', size: 1, member: true },
  { path: 'd', type: 'dir', mtime: 2 ** 33, mtimeNs: 0 },
  { path: 'd/"\\\r\n\udcff', type: 'link', target: '../x' },
];

async function textOf(entries = ENTRIES, scan = SCAN) {
  let text = '';
  for await (const piece of exportText('disk', scan, [entries])) text += piece;
  return text;
}

function read(box, contents) {
  const reader = new ExportReader(box.write('x.jsonl', contents));
  return {
    entries: [...reader.batches(true)].flat(),
    altered: reader.altered,
    scan: JSON.parse(JSON.stringify(reader.scan)),
  };
}

test('an export reads back whole, however it was saved and wherever its pieces end', async (box) => {
  const many = Array.from({ length: 3000 }, (_item, n) => ({
    path: `e${1e4 + n}${'é€'.repeat(n % 23)}`,
    type: 'file',
  }));
  const entries = [...ENTRIES, ...many];
  const text = await textOf(entries);
  const saved = [
    text,
    text.trimEnd(),
    `\ufeff${text.replaceAll('\n', '\r\n')}\r\n`,
    text.replaceAll('\n', '\r'),
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
    Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  ];
  for (const contents of saved) assert.deepEqual(read(box, contents), { entries, altered: false, scan: SCAN });
});

test('the frozen export of format 1 reads whole, and is what is written', async (box) => {
  const frozen = fs.readFileSync(join(import.meta.dirname, 'fixtures/format-1.jsonl'), 'utf8');
  assert.deepEqual(read(box, frozen), { entries: ENTRIES, altered: false, scan: SCAN });
  assert.equal(await textOf(), frozen);
});

test('an export whose keys a tool has reordered gives its entries, and is known to be altered', async (box) => {
  const reversed = (line) => JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse()));
  assert.deepEqual(read(box, (await textOf()).replace(/[^\n]+/g, reversed)), {
    entries: ENTRIES,
    altered: true,
    scan: SCAN,
  });
});

test('an export that is cut off at any byte is broken, and never taken for another sort of file', async (box) => {
  const bytes = Buffer.from(await textOf());
  for (let end = 0; end < bytes.length - 1; end++) {
    assert.equal(inspectExport(box.write('x.jsonl', bytes.subarray(0, end))).is, 'broken', `at ${end}`);
  }
});

test('entries that lead outside the disk or make no tree are refused at their line', async (box) => {
  const root = ENTRIES[0];
  const file = (path) => ({ path, type: 'file' });
  const cases = [
    [file('../x')],
    [file('/x')],
    [file('b'), file('a')],
    [file('a'), file('a')],
    [file('a/b')],
    [file('a'), file('a/b')],
    [{ ...file('a'), size: -1 }],
  ];
  for (const entries of cases) {
    const text = await textOf([root, ...entries]);
    assert.throws(() => read(box, text), {
      code: 'bad-input',
      position: { file: box.path('x.jsonl'), line: entries.length + 2 },
    });
  }
  const escaping = await textOf(ENTRIES, { ...SCAN, id: '../../../../x' });
  assert.throws(() => read(box, escaping), /its "scan" is not valid/);
});

test('a mangled export gives the same entries, or is known to be altered, or gets a clear error', async (box) => {
  const bytes = Buffer.from(await textOf());
  const insert = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom('null', '\n', '{}', '[', '"', '1e999', '=======\n'),
  );
  const property = fc.property(fc.nat(bytes.length), fc.nat(12), insert, (at, cut, piece) => {
    let result;
    try {
      result = read(box, Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(at + cut)]));
    } catch (error) {
      return error instanceof AlcoveError;
    }
    if (!result.altered) assert.deepEqual(result.entries, ENTRIES);
  });
  fc.assert(property, { seed: 11, numRuns: 2000 });
});

test.run();
