import { locateSides, PLOCATE } from '../locate.js';

// These are in /usr on every Debian or Ubuntu machine.
const RARE = ['sha224sum', 'zcat'];
const COMMON = 'share';
const REGEXES = { 'regex search': 'lib[a-z]+\\.so\\.[0-9]+$', 'regex search, no literal to look up': '[0-9]{3}[a-z]$' };

export default {
  peers: PLOCATE,
  async run(bench) {
    const { build, find, plocate } = locateSides(bench, (await bench.corpus()).path);
    await build();
    const measure = async (work, ours, peer, rest) => {
      const matches = (await bench.same(ours, peer)).toLocaleString('en');
      await bench.compare({ work: `${work} (${matches} matches)`, ours, theirs: peer, runs: 15, ...rest });
    };
    // plocate minds letter case, so Alcove is told to.
    for (const [work, regex] of Object.entries(REGEXES)) {
      await measure(work, find('-s', regex), plocate('--regex', regex), {
        against: 'plocate --regex',
        target: 0.2,
        runs: 3,
      });
    }
    for (const word of RARE) {
      await measure('rare word', find('-s', word), plocate(word), {
        against: 'node -e 0',
        theirs: bench.node,
        target: 2,
      });
    }
    const rest = { against: 'plocate', less: bench.node, target: 1 };
    await measure("common word, less Node's start", find('-s', COMMON), plocate(COMMON), rest);
  },
};
