import fs from 'node:fs';
import { join } from 'node:path';
import { locateSides, PLOCATE } from '../locate.js';

const MOST_MEMORY = 150e6;

export default {
  peers: PLOCATE,
  async run(bench) {
    const { path, entries } = await bench.corpus();
    const { apply, updatedb, forget, sizes, find, plocate } = locateSides(bench, path);
    const against = 'updatedb.plocate';
    const work = `first index, ${entries.toLocaleString('en')} names`;
    await bench.compare({ work, against, target: 0.6, ours: apply, theirs: updatedb, before: forget, runs: 5 });
    forget('ours');
    const peak = await bench.peakOf(apply);
    bench.report({ work: `peak memory, ${work}`, unit: 'bytes', ours: peak, target: MOST_MEMORY });
    bench.report({ work: 'index size', against: 'plocate', target: 0.7, ...sizes() });

    // Each run finds one file renamed.
    let changed = join(path, 'copy1/share/bench-change');
    fs.writeFileSync(changed, '');
    bench.finally(() => fs.rmSync(changed));
    const before = () => fs.renameSync(changed, (changed += 'x'));
    const ours = bench.command('update');
    await bench.compare({
      work: 'refresh, little changed',
      against,
      target: 0.5,
      ours,
      theirs: updatedb,
      before,
      runs: 5,
    });
    await bench.time(ours);
    await bench.time(updatedb);
    // plocate leaves out the root itself.
    await bench.same(find('-F', `${path}/`), plocate(`${path}/`));
  },
};
