import { locateSides } from '../locate.js';

const COPIES = 10;
const MOST_MEMORY = 300e6;

/** Each time is of one run, and is allowed a tenth for noise. */
const MOST_TIMES_SLOWER = 11;

/**
 * The corpus is bind-mounted side by side, in a mount namespace that ends with the command. Alcove does for each name
 * what it would do on a real tree of that size, which would take 5 GB of folders. The kernel caches a tenth as much.
 */
function amongCopies(corpus, points, command) {
  const script = 'from=$1; for point in "$2"/*; do mount --bind "$from" "$point" || exit; done; shift 2; exec "$@"';
  return ['unshare', process.getuid() === 0 ? '-m' : '-rm', 'sh', '-c', script, 'sh', corpus, points, ...command];
}

async function measure(bench, { path, entries }, copies) {
  const points = bench.mkdir('copies');
  for (let copy = 1; copy <= copies; copy++) bench.mkdir(`copies/${copy}`);
  const { apply, find, forget } = locateSides(bench, points);
  const commands = {
    'first index': amongCopies(path, points, apply),
    refresh: amongCopies(path, points, bench.command('update')),
    'rare word': find('zcat'),
    'regex search': find('[0-9]{3}[a-z]$'),
    'every name printed': find(),
  };
  const results = new Map();
  forget('ours');
  for (const [work, command] of Object.entries(commands)) {
    const start = performance.now();
    const peak = await bench.peakOf(command);
    results.set(work, { time: performance.now() - start, peak });
  }
  const [counted, names] = [Number((await bench.alcove(['find', '-c'])).stdout), copies * entries + 1];
  if (counted !== names) throw new Error(`the database has ${counted} of ${names} names`);
  return results;
}

export default {
  peers: { unshare: 'util-linux', mount: 'mount' },
  async run(bench) {
    const corpus = await bench.corpus();
    // This warms the kernel's caches.
    await bench.time(['find', corpus.path, '-type', 'd', '-empty']);
    const small = await measure(bench, corpus, 1);
    const large = await measure(bench, corpus, COPIES);
    const names = `${(COPIES * corpus.entries).toLocaleString('en')} names`;
    for (const [work, { time, peak }] of large) {
      const sides = { against: 'a tenth of them', ours: time, theirs: small.get(work).time };
      bench.report({ work: `${work}, ${names}`, unit: 'ms', ...sides, target: MOST_TIMES_SLOWER, peak });
    }
    const ours = Math.max(...[...large.values()].map(({ peak }) => peak));
    bench.report({ work: `peak memory, ${names}`, unit: 'bytes', ours, target: MOST_MEMORY });
  },
};
