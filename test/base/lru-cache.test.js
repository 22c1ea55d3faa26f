import { LruCache } from '../../src/base/lru-cache.ts';
import { assert, test } from '../support/test.js';

function fullCache() {
  const cache = new LruCache(2);
  cache.set('a', 0);
  cache.set('b', 1);
  return cache;
}

const keysIn = (cache) => ['a', 'b', 'c'].filter((key) => cache.peek(key) !== undefined);

test('a full cache drops its oldest key, even after a peek at it', () => {
  const cache = fullCache();
  assert.equal(cache.peek('a'), 0);
  cache.set('c', 2);
  assert.deepEqual(keysIn(cache), ['b', 'c']);
});

test('getting or setting a key makes it the newest', () => {
  for (const use of [(cache) => cache.get('a'), (cache) => cache.set('a', 5)]) {
    const cache = fullCache();
    use(cache);
    assert.deepEqual(keysIn(cache), ['a', 'b']);
    cache.set('c', 2);
    assert.deepEqual(keysIn(cache), ['a', 'c']);
  }
});

test('a miss takes no room, and deleting makes room', () => {
  const cache = fullCache();
  assert.equal(cache.get('c'), undefined);
  cache.delete('b');
  cache.set('c', 2);
  assert.deepEqual(keysIn(cache), ['a', 'c']);
  cache.clear();
  assert.deepEqual(keysIn(cache), []);
});

test.run();
