import { lolcateConfig, writeLargeCatalog } from '../../test/support/older-tools.js';

const ENTRIES = 1_000_000;

export default {
  async run(bench) {
    for (const [name, width] of [
      ['a thousand folders', 1000],
      ['one folder', ENTRIES],
    ]) {
      await writeLargeCatalog(bench.path('big.catalog'), name, ENTRIES, width);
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
