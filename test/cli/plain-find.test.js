import { isPlainFind } from '../../src/cli/plain-find.ts';
import { assert, test } from '../support/test.js';

test('only a search by name goes to the small bundle of find', () => {
  for (const line of ['a', '-0ib a:b', '-n20 -t audio --in home', '--exclude=x --count']) {
    assert.equal(isPlainFind(line.split(' ')), true, line);
  }
  for (const line of ['-0e', '--where a', '--in a:b', '--in=a:b', '--json', '--size -1G', '--locate -- a', '--new']) {
    assert.equal(isPlainFind(line.split(' ')), false, line);
  }
});

test.run();
