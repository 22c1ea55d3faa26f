// The reports have no peer. These rows show that their memory stays bounded on a million entries.
export default {
  optional: true,
  async run(bench) {
    const { path } = await bench.corpus();
    bench.declare('Catalog', 'corpus', { source: path });
    await bench.alcove(['apply']);
    const commands = [
      ['ls', '-r', 'corpus'],
      ['du', '--html', 'map.html', 'corpus'],
      ['diff', 'corpus', 'corpus'],
      ['dupes'],
      ['coverage', 'corpus'],
    ];
    for (const args of commands) {
      const start = performance.now();
      const peak = await bench.peakOf(bench.command(...args));
      bench.report({ work: args.join(' '), unit: 'ms', ours: performance.now() - start, peak });
    }
  },
};
