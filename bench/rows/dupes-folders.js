// The shared corpus is made of hard links, which are no duplicates. So this row stores a scan of its own: the names and
// sizes of /usr, many times over. Each copy lacks some files and has changed others, as old backups do.
import { hash } from 'node:crypto';
import { walkTree } from '../../src/indexers/walk/walk-tree.ts';
import { storeCatalog } from '../../test/support/stored-catalog.js';

const MEMORY_TARGET = 300_000_000;

async function backupsOfUsr(count) {
  const files = [];
  for await (const { entries } of walkTree('/usr')) files.push(...entries.filter(({ type }) => type === 'file'));
  const backups = [];
  for (let copy = 0; backups.length < count; copy++) {
    for (const [number, { path, size, mtime }] of files.entries()) {
      const fate = (number * 31 + copy * 997) % 2000;
      if (fate === 0 || backups.length === count) continue;
      const contents = fate === 1 ? `${path} in copy ${copy}` : path;
      backups.push({ path: `copy${copy}/${path}`, type: 'file', size, mtime, hash: hash('sha256', contents) });
    }
  }
  return backups;
}

export default {
  optional: true,
  async run(bench) {
    await storeCatalog(bench, 'backups', await backupsOfUsr(1_000_000));
    const ours = bench.command('dupes', '--folders');
    const { sets } = await bench.json(['dupes', '--folders', '--size', '+1M']);
    const relations = new Set(sets.map(({ relation }) => relation));
    if (relations.size < 2) throw new Error('it should find both equal folders and folders within others');
    const work = 'dupes --folders, a million files';
    await bench.compare({ work, against: 'dupes', target: 2, ours, theirs: bench.command('dupes'), runs: 3 });
    bench.report({ work: `${work}: memory`, unit: 'bytes', ours: await bench.peakOf(ours), target: MEMORY_TARGET });
  },
};
