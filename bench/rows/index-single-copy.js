import { locateSides, PLOCATE } from '../locate.js';

// Copies of one tree flatter some kinds of compression.
export default {
  peers: PLOCATE,
  async run(bench) {
    const { path, entries } = await bench.singleCopy();
    const { build, sizes, find, plocate } = locateSides(bench, path);
    await build();
    // plocate leaves out the root itself.
    await bench.same(find('-F', `${path}/`), plocate(`${path}/`));
    const work = `index size, one copy of ${entries.toLocaleString('en')} names`;
    bench.report({ work, against: 'plocate', target: 0.7, ...sizes() });
  },
};
