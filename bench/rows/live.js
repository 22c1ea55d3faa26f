import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startLiveWorker } from '../live.js';
import { cpuMs } from '../cpu-time.js';

const CHECKOUT_FILES = 20_000;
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

/** Makes a repository with nothing checked out, and gives the arguments that check out its large branch. */
function newRepository(parent) {
  const folder = fs.mkdtempSync(join(parent, 'repository-'));
  const files = Array.from(
    { length: CHECKOUT_FILES },
    (_, at) => `M 644 :1 part-${at % 50}/module-${at % 2000}/file-${at}.c\n`,
  );
  const input = `blob\nmark :1\ndata 0\n\ncommit refs/heads/large\ncommitter bench <> 0 +0000\ndata 0\n${files.join('')}\n`;
  execFileSync('git', ['init', '-q', folder]);
  execFileSync('git', ['-C', folder, 'fast-import', '--quiet'], { input });
  return ['-C', folder, 'checkout', '-q', 'large'];
}

/** git's own time with the worker and without it says how much the worker is in the way. */
async function measureCheckout(bench, pid, scratch) {
  let checkout;
  const runCheckout = async () => void (await bench.run('git', checkout));
  await bench.compare({
    work: `git checkout of ${CHECKOUT_FILES.toLocaleString('en')} files in a live database`,
    against: 'the same outside it',
    target: 1.5,
    ours: runCheckout,
    theirs: runCheckout,
    before: (side) => (checkout = newRepository(side === 'ours' ? scratch : bench.dir)),
    runs: 3,
  });

  checkout = newRepository(scratch);
  await sleep(5000);
  const cpuBefore = cpuMs(pid);
  const running = runCheckout();
  await sleep(200);
  const during = await timeToFind(bench, 'made-meanwhile', () => fs.writeFileSync(join(scratch, 'made-meanwhile'), ''));
  await running;
  await sleep(3000);
  bench.report({
    work: 'from creating a file to finding it, during such a checkout',
    unit: 'ms',
    ours: during,
    target: 1000,
  });
  bench.report({ work: "the worker's CPU time for that checkout", unit: 'ms', ours: cpuMs(pid) - cpuBefore });
}

export default { peers: { git: 'git' }, run: measureLatency };
