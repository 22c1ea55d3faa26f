import { quickerBindfs } from '../bindfs.js';
import { memoryOf } from '../memory.js';

const FIELDS = '%P %y %s %m %T@ %l\\n';

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    const { path, entries } = await bench.corpus();
    bench.declare('Catalog', 'corpus', { source: path, mount: bench.path('ours') });
    await bench.alcove(['apply']);
    // Either side takes half a minute over the whole corpus, so the rounds walk a part of it.
    const part = 'copy1/share';
    const find = (side, ...args) => ['find', bench.path(side, part), ...args];
    const peer = await quickerBindfs(bench, path, (side) => bench.time(find(side)));
    const count = await bench.same(find('ours', '-printf', FIELDS), find(peer, '-printf', FIELDS));
    const work = `find over a mounted catalog (${count.toLocaleString('en')} of its entries)`;
    await bench.compare({ work, against: 'bindfs', target: 2, ours: find('ours'), theirs: find(peer), runs: 3 });

    const walked = Number((await bench.run('sh', ['-c', 'find ours -printf x | wc -c'])).stdout);
    if (walked < entries) throw new Error(`find shows ${walked} of ${entries} entries`);
    const [{ pid }] = (await bench.json(['status', 'corpus'])).resources;
    const peak = memoryOf(pid, 'VmHWM');
    bench.report({ work: 'its worker, after find over all of it', unit: 'bytes', ours: peak, target: 200e6 });
  },
};
