import fc from 'fast-check';
import { comparePaths, fromBytes, isWithin, toBytes } from '../../src/base/bytes.ts';
import { assert, test } from '../support/test.js';

const awkward = fc.constantFrom(
  0x2d,
  0x2f,
  0x61,
  0x80,
  0xa9,
  0xbd,
  0xbf,
  0xc3,
  0xe9,
  0xed,
  0xb2,
  0xef,
  0xf0,
  0x9f,
  0x92,
);
const bytes = fc.array(awkward, { maxLength: 12 }).map((list) => Buffer.from(list));
const seeded = { seed: 1, numRuns: 5000 };

test('any bytes come back whole, also through JSON', () => {
  fc.assert(
    fc.property(bytes, (name) => toBytes(JSON.parse(JSON.stringify(fromBytes(name)))).equals(name)),
    seeded,
  );
});

test('valid UTF-8 is an ordinary string', () => {
  assert.equal(fromBytes(Buffer.from('Été 💿 \ufffd')), 'Été 💿 \ufffd');
  assert.equal(fromBytes(Buffer.from('caf\xe9', 'latin1')), 'caf\udce9');
});

test('walk order is byte order, with a folder before names that merely start like it', () => {
  const key = (path) => path.map((byte) => (byte === 0x2f ? 0 : byte));
  const agrees = (a, b) => Math.sign(comparePaths(fromBytes(a), fromBytes(b))) === Buffer.compare(key(a), key(b));
  fc.assert(fc.property(bytes, bytes, agrees), seeded);
});

test('a path is within a folder only by whole names', () => {
  assert.deepEqual(
    [isWithin('/a/b', '/a'), isWithin('/a', '/a'), isWithin('/ab', '/a'), isWithin('/a', '/')],
    [true, true, false, true],
  );
});

test.run();
