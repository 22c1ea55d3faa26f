import { bindfs } from '../bindfs.js';
import { memoryOf } from '../memory.js';

const MEBIBYTES = 512;

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    bench.mkdir('source');
    await bench.run('dd', ['if=/dev/urandom', 'of=source/film', 'bs=1M', `count=${MEBIBYTES}`, 'conv=fsync']);
    bench.declare('Playlist', 'film', { files: '../source/film', mount: '../ours' });
    await bench.alcove(['apply']);
    const [{ pid }] = (await bench.json(['status'])).resources;
    // Pages of Node itself are shared, here with the benchmark's process and with any other Node on the machine.
    const pss = memoryOf(pid, 'Pss');
    bench.report({ work: "an idle mount's worker, PSS", unit: 'bytes', ours: pss, target: 30e6 });

    await bindfs(bench, 'source', 'theirs');
    await bench.run('cmp', ['ours/film', 'theirs/film']);
    const compare = (work, target, command, before) =>
      bench.compare({ work, against: 'bindfs', target, ours: command('ours'), theirs: command('theirs'), before });
    const read = (side) => ['dd', `if=${side}/film`, 'of=/dev/null', 'bs=128K'];
    const write = (side) => ['dd', 'if=/dev/zero', `of=${side}/film`, 'bs=1M', `count=${MEBIBYTES}`];
    // Only the mount's pages go. The original's stay, or this would measure the disk.
    const dropPages = (side) => bench.run('dd', [`if=${side}/film`, 'iflag=nocache', 'count=0']);
    const empty = async () => {
      for (const side of ['ours', 'theirs']) await bench.run('truncate', ['-s', '0', `${side}/film`]);
    };
    await compare('first read of a large file', 1.6, read, dropPages);
    await compare('second read of a large file', 1.1, read, (side) => bench.time(read(side)));
    await compare('write of a large file', 2, write, empty);
    await bench.run('dd', ['if=/dev/urandom', 'of=sample', 'bs=1M', 'count=8']);
    await bench.run('cp', ['sample', 'ours/film']);
    await bench.run('cmp', ['sample', 'source/film']);
  },
};
