// Both sides end with the copy on the disk and a hash of each of its files. Only Alcove also checks the source, and
// reads the copy from the disk rather than from the page cache.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { entriesOf } from '../../test/support/catalogs.js';

const MIB = 2 ** 20;
const THEIRS = 'cp -a "$1" "$2" && sync -f "$2" && find "$2" -type f -exec sha256sum -- {} + > "$3"';

async function compare(bench, work, source) {
  const [disk, saved] = [bench.path('disk'), bench.path('saved')];
  await bench.run('rm', ['-rf', bench.paths.data, disk, saved]);
  bench.write('disk/README', 'A catalog needs something to scan.');
  bench.declare('Catalog', 'source', { source, hash: 'sha256' });
  bench.declare('Catalog', 'disk', { source: disk, hash: 'sha256' });
  bench.declare('CopyPolicy', 'all', { files: 'source', fill: 'disk' });
  await bench.alcove(['apply']);
  await bench.run('cp', ['-a', bench.paths.data, saved]);

  async function before(side) {
    await bench.run('rm', ['-rf', ...(side === 'ours' ? [`${disk}/source`, bench.paths.data] : [bench.path('copy')])]);
    if (side === 'ours') await bench.run('cp', ['-a', saved, bench.paths.data]);
    await bench.run('sync', ['-f', disk]);
  }

  const theirs = ['sh', '-c', THEIRS, 'sh', source, bench.path('copy'), bench.path('sums')];
  const against = 'cp -a, sync and sha256sum';
  await bench.compare({ work, against, target: 1.3, ours: bench.command('backup'), theirs, before, runs: 3 });
  const copies = (await entriesOf(bench, 'disk')).filter(({ path }) => path.startsWith('source/'));
  const sums = fs.readFileSync(bench.path('sums'), 'latin1').match(/^[\da-f]{64}/gm);
  const ours = copies.flatMap(({ hash }) => hash ?? []);
  if (ours.sort().join() !== sums.sort().join()) throw new Error(`the copies of ${source} differ`);
}

export default {
  async run(bench) {
    for (let n = 0; n < 16; n++) bench.write(`large/${n}.raw`, randomBytes(64 * MIB));
    await compare(bench, 'backup, 1 GiB in files of 64 MiB', bench.path('large'));
    for (let n = 0; n < 30_000; n++)
      bench.write(`small/${Math.floor(n / 100)}/${n}.txt`, randomBytes(500 + (n % 16) * 1000));
    await compare(bench, 'backup, 30,000 files of 8 KB', bench.path('small'));
  },
};
