import { setTimeout as sleep } from 'node:timers/promises';
import { bindfsAt, quickerBindfs } from '../bindfs.js';
import { memoryOf } from '../memory.js';

const FIELDS = '%P %y %s %m %T@ %l\\n';

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    const { path, entries } = await bench.corpus();
    bench.declare('Catalog', 'corpus', { source: path, mount: bench.path('ours') });
    let worker;
    const mount = async () => {
      await bench.alcove(['apply']);
      worker = (await bench.json(['status', 'corpus'])).resources[0].pid;
    };
    await mount();
    // Either side takes half a minute over the whole corpus, so the rounds walk a part of it.
    const part = 'copy1/share';
    const find = (side, ...args) => ['find', bench.path(side, part), ...args];
    const du = (side) => ['du', '-s', bench.path(side, part)];
    const peer = await quickerBindfs(bench, path, (side) => bench.time(find(side)));
    const count = await bench.same(find('ours', '-printf', FIELDS), find(peer, '-printf', FIELDS));

    const forget = async (side) => {
      // bindfs lets the kernel keep what it has seen for a second.
      if (side === 'theirs') return sleep(1100);
      await bench.alcove(['down']);
      await mount();
    };
    for (const [name, command, target] of [
      ['find', find, 1.2],
      ['du', du, 0.6],
    ]) {
      const ours = command('ours');
      await bench.compare({
        work: `first ${name} over a mounted catalog (${count.toLocaleString('en')} of its entries)`,
        against: 'bindfs',
        target,
        ours,
        theirs: command(peer),
        serverOf: (side) => (side === 'ours' ? worker : bindfsAt.get(peer)),
        before: forget,
        runs: 7,
      });
      const again = { work: `${name} again`, against: 'the plain tree', target: 1.25 };
      await bench.compare({
        ...again,
        ours,
        theirs: command(path),
        serverOf: (side) => (side === 'ours' ? worker : undefined),
      });
    }

    const walked = Number((await bench.run('sh', ['-c', 'find ours -printf x | wc -c'])).stdout);
    if (walked < entries) throw new Error(`find shows ${walked} of ${entries} entries`);
    const peak = memoryOf(worker, 'VmHWM');
    bench.report({ work: 'its worker, after find over all of it', unit: 'bytes', ours: peak, target: 200e6 });
  },
};
