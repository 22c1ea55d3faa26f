import { parseDuration } from '../../src/base/quantities.ts';
import { timeCondition } from '../../src/search/conditions.ts';
import { assert, test } from '../support/test.js';

const DAY = 86_400_000;

test('a duration takes years and months, and m still means minutes', () => {
  assert.deepEqual(['1y', '6mo', '1y6mo', '0.5y', '6m', '1mo1m'].map(parseDuration), [
    365 * DAY,
    180 * DAY,
    545 * DAY,
    182.5 * DAY,
    360_000,
    30 * DAY + 60_000,
  ]);
  for (const text of ['1o', 'mo', '1mon', '1Y', '0y']) assert.equal(parseDuration(text), undefined, text);
});

test('--newer takes an age in years', () => {
  const now = 1000 * DAY;
  const isNewer = (days) => timeCondition('--newer', '2y', now)({ mtime: (now - days * DAY) / 1000 });
  assert.deepEqual([729, 731].map(isNewer), [true, false]);
});

test.run();
