import {
  changeStamp,
  clockTickOf,
  compactStamp,
  contentStamp,
  isSettled,
  isUnchanged,
} from '../../src/base/change-stamp.ts';
import { assert, test } from '../support/test.js';

/** The stats of a file that last changed at this time. No call can set a real file's ctime. */
function statsAt(milliseconds, fields = {}) {
  const time = BigInt(milliseconds) * 1_000_000n + 1n;
  return { dev: 1n, ino: 2n, size: 3n, ctimeMs: BigInt(milliseconds), ctimeNs: time, mtimeNs: time, ...fields };
}

test('a time is trusted once it is a whole tick away from now', () => {
  const settled = [8000, 8001, 10_000, 11_999, 12_000].map((ctime) => isSettled(ctime, 10_000));
  assert.deepEqual(settled, [true, false, false, false, true]);
});

test('a file that has just changed has no stamp, and never passes for unchanged', () => {
  const stamp = changeStamp(statsAt(Date.now()));
  assert.equal(stamp, undefined);
  assert.equal(isUnchanged(stamp, stamp), false);
});

test('a stamp differs when any one field does, even by a nanosecond', () => {
  const stats = statsAt(1_000_000);
  assert.ok(isUnchanged(changeStamp(stats), changeStamp({ ...stats })));
  for (const field of ['dev', 'ino', 'size', 'mtimeNs', 'ctimeNs']) {
    assert.ok(!isUnchanged(changeStamp(stats), changeStamp({ ...stats, [field]: stats[field] + 1n })), field);
  }
});

test('only a time with a fraction of a second earns the short wait', () => {
  const fine = statsAt(Date.now() - 100);
  const coarse = { ...fine, mtimeNs: 4_000_000_000n };
  assert.notEqual(changeStamp(fine, clockTickOf(fine)), undefined);
  assert.equal(changeStamp(coarse, clockTickOf(coarse)), undefined);
});

test('the stamps that are stored keep the values that earlier releases wrote', () => {
  assert.equal(contentStamp({ size: 12n, mtimeNs: 1_700_000_000_123_456_789n }), '12:1700000000123456789');
  assert.equal(compactStamp(2 ** 33 + 5, 1_700_000_000, 123_456_789, 1_700_000_001, 987_654_321), 3945260815);
});

test.run();
