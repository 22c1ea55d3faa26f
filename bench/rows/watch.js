import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { declarePlaylist, startWatch, statusOf } from '../../test/support/machine.js';
import { fieldOf, memoryOf } from '../memory.js';

const IDLE_SECONDS = 60;
const ROUNDS = 5;

/** In milliseconds, over all of a process's threads. */
function cpuOf(pid) {
  const ran = (task) => Number(fs.readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8').split(' ')[0]);
  return fs.readdirSync(`/proc/${pid}/task`).reduce((sum, task) => sum + ran(task), 0) / 1e6;
}

export default {
  async run(bench) {
    const list = bench.write('a.playlist', bench.write('files/x'));
    bench.declare('Playlist', 'a', { lists: list, mount: bench.path('mnt/a') });
    for (let n = 0; n < 4; n++) declarePlaylist(bench, `p${n}`, ['x']);
    for (let n = 0; n < 5; n++) bench.declare('Database', `d${n}`, { dirs: bench.path('files') });
    const watch = startWatch(bench);
    await bench.until(() => bench.mounts().length === 5);

    const slowest = async (work, target, prepare) => {
      let ours = 0;
      for (let round = 0; round < ROUNDS; round++) {
        await sleep(1300);
        const [act, path] = await prepare(round);
        const start = performance.now();
        await act();
        await bench.until(async () => (await bench.list('mnt/a')).includes(path) && bench.mounts().length === 5);
        ours = Math.max(ours, performance.now() - start);
      }
      bench.report({ work: `watch: ${work} (slowest of ${ROUNDS})`, unit: 'ms', ours, target });
    };
    await slowest('a saved list is in force', 1000, (n) => [
      () => bench.write(list, bench.write(`files/l${n}`)),
      `l${n}`,
    ]);
    await slowest('a saved manifest is in force', 1000, (n) => [
      () => declarePlaylist(bench, 'a', ['x', `m${n}`]),
      `m${n}`,
    ]);
    await slowest('a killed worker is back', 2000, async () => {
      const { pid } = await statusOf(bench, 'a');
      return [() => process.kill(pid, 'SIGKILL'), 'x'];
    });
    await slowest('a removed mount is back', 2000, () => [() => bench.run('fusermount', ['-u', 'mnt/a']), 'x']);

    await sleep(2000);
    const [cpu, written] = [cpuOf(watch.pid), fieldOf(watch.pid, 'io', 'write_bytes')];
    await sleep(IDLE_SECONDS * 1000);
    bench.report({
      work: `idle watch of 10 resources: CPU in ${IDLE_SECONDS} s`,
      unit: 'ms',
      ours: cpuOf(watch.pid) - cpu,
    });
    bench.report({
      work: 'idle watch: written to disk',
      unit: 'bytes',
      ours: fieldOf(watch.pid, 'io', 'write_bytes') - written,
    });
    bench.report({
      work: 'idle watch: resident memory',
      unit: 'bytes',
      ours: memoryOf(watch.pid, 'VmRSS'),
      target: 80e6,
    });
  },
};
