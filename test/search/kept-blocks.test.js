import { KeptBlocks } from '../../src/search/kept-blocks.ts';
import { assert, test } from '../support/test.js';

/** Each block is two bytes: the file's letter and its own id. */
function fileOf(letter, reads) {
  return {
    async blocks(ids) {
      reads.push(...ids.map((id) => letter + id));
      return ids.map((id) => Buffer.from(letter + id));
    },
  };
}

test('each file gets its own blocks in order, and only as many as fit are read just once', async () => {
  const reads = [];
  const [a, b] = [fileOf('a', reads), fileOf('b', reads)];
  const kept = new KeptBlocks(10);
  assert.equal(String(await kept.read(a, [1, 3])), 'a1,a3');
  assert.equal(String(await kept.read(a, [0, 1, 2, 3])), 'a0,a1,a2,a3');
  assert.equal(String(await kept.read(b, [1])), 'b1');
  assert.equal(String(await kept.read(b, [1, 2])), 'b1,b2');
  assert.equal(String(await kept.read(b, [1, 2])), 'b1,b2');
  assert.equal(String(reads), 'a1,a3,a0,a2,b1,b2,b2');
});

test.run();
