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

test('a block that two searches read at once counts once, and a closed snapshot makes room', async () => {
  const reads = [];
  const [a, b] = [fileOf('a', reads), fileOf('b', reads)];
  const kept = new KeptBlocks(4);
  await Promise.all([kept.read(a, [1, 2]), kept.read(a, [1, 2])]);
  assert.deepEqual([kept.bytes, kept.isFull], [4, false]);
  await kept.read(b, [1]);
  assert.equal(kept.isFull, true);
  a.isClosed = true;
  await kept.read(b, [2]);
  await kept.read(b, [2]);
  assert.deepEqual([kept.bytes, kept.isFull, String(reads.slice(4))], [2, false, 'b1,b2']);
});

test.run();
