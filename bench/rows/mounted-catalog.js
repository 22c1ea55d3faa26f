import { bindfs } from '../bindfs.js';
import { memoryOf } from '../memory.js';

const FIELDS = '%P %y %s %m %T@ %l\\n';

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    const { path } = await bench.corpus();
    bench.declare('Catalog', 'corpus', { source: path, mount: bench.path('ours') });
    await bench.alcove(['apply']);
    await bindfs(bench, path, 'theirs');
    const find = (side, ...args) => ['find', bench.path(side), ...args];
    // Every name, and the attributes of one copy: looking at a million through FUSE would take minutes.
    await bench.same(find('ours', '-printf', '%P %y\n'), find('theirs', '-printf', '%P %y\n'));
    await bench.same(find('ours/copy1', '-printf', FIELDS), find('theirs/copy1', '-printf', FIELDS));
    const work = 'find over a mounted catalog';
    await bench.compare({ work, against: 'bindfs', target: 2, ours: find('ours'), theirs: find('theirs'), runs: 3 });
    const [{ pid }] = (await bench.json(['status', 'corpus'])).resources;
    const peak = memoryOf(pid, 'VmHWM');
    bench.report({ work: "a mounted catalog's worker, at its peak", unit: 'bytes', ours: peak, target: 200e6 });
  },
};
