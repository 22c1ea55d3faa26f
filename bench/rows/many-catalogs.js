import { walkTree } from '../../src/indexers/walk/walk-tree.ts';
import { storeIndex } from '../../test/support/indexes.js';

const CATALOGS = 240;
const RARE = 'zcat';

export default {
  async run(bench) {
    const { path, entries } = await bench.corpus();
    const held = [];
    let made = 0;
    for await (const batch of walkTree(path)) {
      held.push(...batch.entries);
      const share = Math.floor(entries / CATALOGS);
      if (held.length >= share && made < CATALOGS - 1)
        await storeIndex(bench, 'Catalog', `dvd-${++made}`, held.splice(0, share));
    }
    await storeIndex(bench, 'Catalog', `dvd-${++made}`, held);
    const ours = bench.command('find', '-b', RARE);
    await bench.same(
      ['sh', '-c', '"$@" | cut -d: -f2-', 'sh', ...ours],
      ['find', path, '-iname', `*${RARE}*`, '-printf', '%P\\n'],
    );
    await bench.compare({
      work: `rare word, ${made} catalogs`,
      against: 'node -e 0',
      target: 10,
      ours,
      theirs: bench.node,
      runs: 15,
    });
  },
};
