import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ALCOVE } from '../../test/support/sandbox.js';
import { cpuMs } from '../cpu-time.js';
import { locateSides, PLOCATE } from '../locate.js';
import { memoryOf } from '../memory.js';

const LOCATE = join(dirname(ALCOVE), 'alcove-locate');

// These are in /usr on every Debian or Ubuntu machine.
const RARE = ['sha224sum', 'zcat'];
const OTHERS = {
  'a common word': ['share'],
  'a rare word in any case': ['-i', 'SHA224sum'],
  'a glob': ['*.conf'],
  'a regex': ['--regex', 'lib[a-z]+\\.so\\.[0-9]+$'],
  'a rare word that exists now': ['-e', 'zcat'],
};
/** Common and rare words, and the worst sort: absent, and too short or too ordinary for the index to rule much out. */
const WORDS = [
  'e',
  'share',
  'python',
  'README',
  'zcat',
  'sha224sum',
  'qz',
  'Q~',
  'é',
  'testing',
  'contention',
  'lib/x',
];
/** Processor time is counted in hundredths of a second, so one search is too little to measure. */
const SEARCHES_FOR_CPU = 100;

export default {
  peers: PLOCATE,
  async run(bench) {
    const { build, plocate } = locateSides(bench, (await bench.corpus()).path);
    await build();
    const pid = await startServer(bench);
    const serverOf = (side) => (side === 'ours' ? pid : undefined);
    const measure = async (work, args, runs) => {
      const sides = { ours: [LOCATE, ...args], theirs: plocate(...args) };
      const matches = (await bench.same(sides.ours, sides.theirs)).toLocaleString('en');
      await bench.compare({
        work: `alcove-locate, ${work} (${matches} matches)`,
        against: 'plocate',
        target: 1,
        runs,
        serverOf,
        ...sides,
      });
    };
    await measure('a rare word, while a new server is warming up', [RARE[0]], 5);
    await untilIdle(pid);
    for (const word of RARE) await measure('a rare word', [word], 41);

    const repeated = (command) => [
      'sh',
      '-c',
      `for n in $(seq ${SEARCHES_FOR_CPU}); do "$@" || exit; done`,
      'sh',
      ...command,
    ];
    await bench.compare({
      work: `alcove-locate, a rare word ${SEARCHES_FOR_CPU} times`,
      against: 'plocate',
      target: 1,
      runs: 5,
      ours: repeated([LOCATE, RARE[0]]),
      theirs: repeated(plocate(RARE[0])),
      serverOf,
    });
    await firstHits(bench, plocate);
    for (const [work, args] of Object.entries(OTHERS)) await measure(work, args, args.includes('--regex') ? 3 : 15);

    // A new scan replaces the names in memory.
    await bench.alcove(['update', '--force']);
    await bench.time([LOCATE, '-c', 'e']);
    bench.report({ work: 'the server, at its peak', unit: 'bytes', ours: memoryOf(pid, 'VmHWM'), target: 150e6 });
  },
};

/** Gives the id of its process, once it has read the names. */
async function startServer(bench) {
  bench.declare('Server', 'server', {});
  await bench.alcove(['apply']);
  await bench.time([LOCATE, '-c', 'e']);
  return bench.processes().find((pid) => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('links/server'));
}

async function untilIdle(pid) {
  for (let before = -1; before !== cpuMs(pid); await sleep(500)) before = cpuMs(pid);
}

async function firstHits(bench, plocate) {
  const times = [];
  for (const args of WORDS.flatMap((word) => [[word], ['-i', word]])) {
    const [program, ...theirs] = plocate('-c', '-l', '100', ...args);
    const expected = Number((await bench.run(program, theirs, { code: 'any' })).stdout);
    const runs = [];
    for (let run = 0; run < 5; run++) {
      // A word with no hits exits 1, which `time` would take for a failure.
      runs.push(await bench.time(['sh', '-c', '"$@" || true', 'sh', LOCATE, '-l', '100', ...args]));
      const printed = fs.readFileSync(bench.path('output'), 'utf8').split('\n').length - 1;
      if (printed !== expected) throw new Error(`${args.join(' ')}: ${printed} hits, and plocate has ${expected}`);
    }
    times.push({ args, ms: runs.sort((a, b) => a - b)[2] });
  }
  const [slowest] = times.sort((a, b) => b.ms - a.ms);
  const work = `the first 100 hits, the slowest of ${times.length} searches (${slowest.args.join(' ')})`;
  bench.report({ work, unit: 'ms', ours: slowest.ms, target: 20 });
}
