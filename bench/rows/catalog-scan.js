import fs from 'node:fs';

const MOST_MEMORY = 200e6;

export default {
  async run(bench) {
    const { path, entries } = await bench.corpus();
    const count = entries.toLocaleString('en');
    const forget = () => fs.rmSync(bench.paths.data, { recursive: true, force: true });
    const find = (format) => ['find', path, '-mindepth', '1', '-printf', format];
    const [apply, against] = [bench.command('apply'), 'find -printf'];
    const theirs = find('%P\\t%y\\t%s\\t%b\\t%m\\t%T@\\t%l\\n');
    bench.declare('Catalog', 'disk', { source: path });
    const before = (side) => side === 'ours' && forget();
    await bench.compare({
      work: `catalog scan, ${count} entries`,
      against,
      target: 0.7,
      ours: apply,
      theirs,
      before,
      runs: 5,
    });
    await bench.same(bench.command('find', '--in', 'disk'), find('disk:%P\\n'));
    const rescan = await bench.time(bench.command('update'));
    bench.report({ work: 'catalog rescan, nothing changed', unit: 'ms', ours: rescan });

    const peak = async (work) =>
      bench.report({
        work: `peak memory, ${work}`,
        unit: 'bytes',
        ours: await bench.peakOf(apply),
        target: MOST_MEMORY,
      });
    forget();
    await peak(`scanning ${count} entries`);
    bench.declare('Catalog', 'disk', { source: path, export: '../disk.jsonl' });
    await peak('exporting them');
    forget();
    await peak('reading the export in');
  },
};
