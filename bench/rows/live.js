import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startLiveWorker } from '../live.js';
import { cpuMs } from '../wall-and-cpu.js';

const CHECKOUT_FILES = 30_000;
const ROUNDS = 9;

/** How long after `change` a `find` that succeeds has ended. */
async function timeToFind(bench, word, change) {
  const start = performance.now();
  change();
  while ((await bench.alcove(['find', word], { code: 'any' })).code !== 0) {
    if (performance.now() - start > 60_000) throw new Error(`${word} was never found`);
  }
  return performance.now() - start;
}

async function measureLatency(bench) {
  const { path, entries } = await bench.corpus();
  const scratch = bench.mkdir('scratch');
  const pid = await startLiveWorker(bench, [path, scratch]);
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const name = `fresh-file-${round}`;
    times.push(await timeToFind(bench, name, () => fs.writeFileSync(join(scratch, name), '')));
    await sleep(200);
  }
  const work = `from creating a file to finding it among ${entries.toLocaleString('en')} names, slowest of ${ROUNDS}`;
  bench.report({ work, unit: 'ms', ours: Math.max(...times), target: 1000 });
  await measureCheckout(bench, pid, scratch);
  await bench.same(bench.command('find', '-F', `${scratch}/`), ['find', scratch, '-mindepth', '1']);
  await bench.alcove(['down']);
}

/** git's own time with the worker and without it says how much the worker is in the way. */
async function measureCheckout(bench, pid, scratch) {
  const files = Array.from(
    { length: CHECKOUT_FILES },
    (_, at) => `M 644 :1 part-${at % 60}/module-${at % 3000}/file-${at}.c\n`,
  );
  const commit = (branch) => `commit refs/heads/${branch}\ncommitter bench <> 0 +0000\ndata 0\n`;
  const input = `blob\nmark :1\ndata 2\nx\n\n${commit('empty')}\n${commit('full')}${files.join('')}\n`;
  const [watched, unwatched] = [join(scratch, 'repository'), bench.path('repository')].map((folder) => {
    execFileSync('git', ['init', '-q', '-b', 'empty', folder]);
    execFileSync('git', ['-C', folder, 'fast-import', '--quiet'], { input });
    return (branch) => ['git', '-C', folder, 'checkout', '-q', branch];
  });
  await bench.compare({
    work: `git checkout of ${CHECKOUT_FILES.toLocaleString('en')} files in a live database`,
    against: 'the same outside it',
    target: 1.5,
    ours: watched('full'),
    theirs: unwatched('full'),
    before: (side) => bench.time((side === 'ours' ? watched : unwatched)('empty')).then(() => sleep(1000)),
    runs: 3,
  });

  await bench.time(watched('empty'));
  await sleep(5000);
  const cpuBefore = cpuMs(pid, 14);
  const checkout = bench.time(watched('full'));
  await sleep(300);
  const during = await timeToFind(bench, 'made-meanwhile', () => fs.writeFileSync(join(scratch, 'made-meanwhile'), ''));
  await checkout;
  await sleep(2000);
  bench.report({
    work: 'from creating a file to finding it, during that checkout',
    unit: 'ms',
    ours: during,
    target: 1000,
  });
  bench.report({ work: "the worker's CPU time for that checkout", unit: 'ms', ours: cpuMs(pid, 14) - cpuBefore });
}

export default { peers: { git: 'git' }, run: measureLatency };
