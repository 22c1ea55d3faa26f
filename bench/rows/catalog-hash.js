import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { entriesOf } from '../../test/support/catalogs.js';

const MIB = 2 ** 20;

async function compare(bench, work, source, { filesAtOnce, target }) {
  bench.declare('Catalog', 'disk', { source, hash: 'sha256' });
  // Each process appends whole lines to the list, so that none are mixed.
  const script =
    'cd "$1" && : > "$2" && find . -type f -printf "%P\\0" | xargs -0 -P "$3" -n "$4" stdbuf -oL sha256sum -- >> "$2"';
  const theirs = [
    'sh',
    '-c',
    script,
    'sh',
    source,
    bench.path('sums'),
    String(availableParallelism()),
    String(filesAtOnce),
  ];
  const before = (side) => side === 'ours' && fs.rmSync(bench.paths.data, { recursive: true, force: true });
  await bench.compare({
    work,
    against: 'sha256sum on all cores',
    target,
    ours: bench.command('apply'),
    theirs,
    before,
    runs: 3,
  });
  const ours = (await entriesOf(bench, 'disk')).flatMap(({ hash }) => hash ?? []);
  const sums = fs.readFileSync(bench.path('sums'), 'latin1').match(/(?<=^\\?)[\da-f]{64}/gm);
  if (ours.sort().join() !== sums.sort().join()) throw new Error(`the hashes of ${source} differ`);
}

export default {
  async run(bench) {
    for (let n = 0; n < 128; n++) bench.write(`photos/${n}.raw`, randomBytes(8 * MIB));
    await compare(bench, 'sha256 catalog, 1 GiB in files of 8 MiB', bench.path('photos'), {
      filesAtOnce: 4,
      target: 1,
    });
    await compare(bench, 'sha256 catalog of /usr/share, small files', '/usr/share', { filesAtOnce: 500, target: 0.9 });
  },
};
