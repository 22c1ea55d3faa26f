import fs from 'node:fs';
import { catcliText } from '../../src/formats/catcli/write.ts';
import { lolcateConfig } from '../../test/support/older-tools.js';

const ENTRIES = 1_000_000;

/** Hashed files with names of ordinary length, `width` to a folder. */
function* entriesOf(width) {
  for (let first = 0; first < ENTRIES; first += 1000) {
    const folder = `folder ${Math.floor(first / width)}`;
    const files = Array.from({ length: 1000 }, (_, at) => {
      const noise = Math.imul(first + at, 2654435761) >>> 0;
      const hash = noise.toString(16).padStart(8, '0').repeat(4);
      return {
        path: `${folder}/Photo ${noise.toString(36)} from the trip.jpg`,
        type: 'file',
        size: noise >>> 8,
        mtime: noise >>> 1,
        hash,
      };
    });
    yield first % width === 0 ? [{ path: folder, type: 'dir' }, ...files] : files;
  }
}

export default {
  async run(bench) {
    for (const [name, width] of [
      ['a thousand folders', 1000],
      ['one folder', ENTRIES],
    ]) {
      const storage = { name, description: '', entries: () => entriesOf(width) };
      await fs.promises.writeFile(bench.path('big.catalog'), catcliText([storage], { now: 0 }));
      const start = performance.now();
      const peak = await bench.peakOf(bench.command('import', 'catcli', 'big.catalog'));
      const work = `import of a million catcli entries in ${name}`;
      bench.report({ work, unit: 'ms', ours: performance.now() - start, peak });
      bench.report({ work: `${work}, peak memory`, unit: 'bytes', ours: peak, target: 300e6 });
    }
    lolcateConfig(bench, 'default', ['/usr']);
    await bench.alcove(['as', 'lolcate', '--update']);
    const [ours, theirs] = [
      bench.command('as', 'lolcate', 'os-release'),
      bench.command('find', '--in', 'default', 'os-release'),
    ];
    await bench.same(ours, theirs);
    await bench.compare({ work: 'rare word through `as lolcate`', against: '`alcove find`', ours, theirs, runs: 21 });
  },
};
