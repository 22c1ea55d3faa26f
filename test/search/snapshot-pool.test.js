import { SnapshotPool } from '../../src/search/snapshot-pool.ts';
import { assert, test } from '../support/test.js';

function poolOf(evict) {
  const closed = [];
  const open = async (file) => {
    if (file === 'broken') throw new Error('broken');
    return { close: async () => void closed.push(file) };
  };
  return { pool: new SnapshotPool({ open, mostOpen: 2, evict }), closed };
}

for (const [evict, expected] of [
  ['oldest', 'b'],
  ['newest', 'c'],
]) {
  test(`a full pool closes its ${evict} snapshot`, async () => {
    const { pool, closed } = poolOf(evict);
    for (const file of ['a', 'b', 'a', 'c']) (await pool.lease(file)).release();
    await new Promise(setImmediate);
    assert.deepEqual(closed, [expected]);
  });
}

test('a snapshot that is being read is closed only when it is released, and a failure is not kept', async () => {
  const { pool, closed } = poolOf('oldest');
  const lease = await pool.lease('a');
  await assert.rejects(pool.lease('broken'), /broken/);
  await pool.close();
  assert.deepEqual([closed, pool.size], [[], 1]);
  lease.release();
  await new Promise(setImmediate);
  assert.deepEqual([closed, pool.size], [['a'], 0]);
});

test.run();
