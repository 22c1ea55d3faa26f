import { parse } from 'csv-parse/sync';
import { loadCsvText } from '../../src/formats/csv-text.ts';
import { ENTRY_COLUMNS, entryRecord, entryRow } from '../../src/formats/entry-record.ts';
import { assert, test } from '../support/test.js';

const disk = { kind: 'Catalog', name: 'disk' };

test('no name becomes a formula or breaks out of its CSV cell', async () => {
  const csvText = await loadCsvText();
  const names = ['=1+1', '+x', '-x', '@x', '\t=x', 'a,"b"\nc', 'a\rb', 'a;=b'];
  const text = csvText([ENTRY_COLUMNS, ...names.map((path) => entryRow(disk, { path, type: 'file', size: 0 }))]);
  const rows = parse(text, { columns: true });
  assert.deepEqual(
    rows.map((row) => row.path),
    names.map((name, at) => (at < 5 ? `'${name}` : name)),
  );
  assert.ok(rows.every((row) => row.size === '0' && row.hash === ''));
  assert.ok(text.includes('"a;=b"'));
  assert.equal(csvText([['caf\udce9', true]]), 'caf\udce9,true\n');
});

test('a record has an ISO time and an octal mode, and leaves out a time that no calendar reaches', () => {
  const record = entryRecord(disk, { path: 'a/b', type: 'file', mtime: -1, mode: 0o644 });
  assert.deepEqual([record.name, record.mtime, record.mode], ['b', '1969-12-31T23:59:59Z', '0644']);
  assert.equal(entryRecord(disk, { path: 'a', type: 'file', mtime: 2 ** 50 }).mtime, undefined);
});

test.run();
