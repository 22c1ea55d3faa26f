import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { NameCursor } from '../../src/search/name-cursor.ts';
import { test } from '../support/test.js';

const name = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\n'), minLength: 1, maxLength: 40, size: 'max' });
const moves = fc.array(fc.tuple(fc.boolean(), fc.nat(70), fc.nat(40)), { minLength: 1 });

test('a cursor lands on the name that a split gives, by position and by offset', () => {
  const property = fc.property(fc.array(name, { maxLength: 200, size: 'max' }), moves, (rest, steps) => {
    const names = ['', ...rest];
    const cursor = new NameCursor(names.join('\0'));
    let at = 0;
    for (const [byOffset, ahead, back] of steps) {
      at = Math.min(at + ahead, rest.length);
      const end = names.slice(0, at + 1).join('\0').length;
      if (byOffset) cursor.reach(end - Math.min(back, names[at].length));
      else cursor.moveTo(at);
      assert.equal([cursor.position, cursor.name, cursor.end], [at, names[at], end]);
    }
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

test.run();
