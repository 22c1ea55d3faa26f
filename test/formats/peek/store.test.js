import fs from 'node:fs';
import { join } from 'node:path';
import { readLmdb } from '../../../src/formats/peek/lmdb.ts';
import { readPeekStore } from '../../../src/formats/peek/store.ts';
import { SAMPLES, without } from '../../support/needs.js';
import { fuzzBytes, peekStore } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

const STORE = peekStore({ 'fav/NES': ['A.nes', 'É.nes'], 'has/NES/Year/1985': ['A.nes'] });

test('a store gives every value of every key, from its later transaction', (box) => {
  assert.deepEqual(readPeekStore(box.write('data.mdb', STORE)), [
    { key: 'fav/NES', value: 'A.nes' },
    { key: 'fav/NES', value: 'É.nes' },
    { key: 'has/NES/Year/1985', value: 'A.nes' },
  ]);
});

test('a cut-off, damaged or foreign store is refused with its cause', () => {
  const changed = (at, value) => Buffer.from(STORE).fill(value, at, at + 1);
  const cases = [
    [STORE.subarray(0, 50), /cut off/],
    [STORE.subarray(0, 3 * 4096 + 100), /cut off: it ends before page 3/],
    [Buffer.alloc(0), /empty/],
    [Buffer.from('SQLite format 3\0 and so on'), /not an LMDB store/],
    [Buffer.concat([Buffer.alloc(4), STORE]), /64-bit/],
    [peekStore({ a: ['b'] }, 'users'), /another program's/],
    [changed(3 * 4096, 9), /damaged, at page 3/],
    [changed(3 * 4096 + 8, 14), /holds 2 of its 3 records/],
  ];
  for (const [bytes, cause] of cases)
    assert.throws(() => readLmdb(bytes, 'fil', 'f'), { code: 'bad-input', message: cause });
});

test('damaged stores give no crash', () => fuzzBytes(STORE, (bytes) => readLmdb(bytes, 'fil', 'f'), 2000));

test(
  'a store written by liblmdb on ARM gives the records that liblmdb reads',
  () => {
    const lines = readPeekStore(join(SAMPLES, 'mister/peek-armv7.mdb')).map(({ key, value }) => `${key}\t${value}\n`);
    assert.equal(lines.join(''), fs.readFileSync(join(SAMPLES, 'mister/peek-armv7.expected.tsv'), 'utf8'));
  },
  { skip: without.samples() },
);

test.run();
