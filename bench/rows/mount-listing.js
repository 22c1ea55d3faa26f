import { setTimeout as sleep } from 'node:timers/promises';
import { quickerBindfs } from '../bindfs.js';

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    const files = Array.from({ length: 10_000 }, (_item, at) =>
      bench.write(`source/Some title ${at}.flac`, 'x'.repeat(at % 100)),
    );
    bench.write('songs.playlist', files.join('\n'));
    bench.declare('Playlist', 'songs', { lists: '../songs.playlist', mount: '../ours' });
    await bench.alcove(['apply']);
    const list = (side) => ['ls', '-l', '--full-time', side];
    // Both sides let the kernel keep attributes for up to a second.
    const before = () => sleep(1100);
    const peer = await quickerBindfs(bench, 'source', (side) => before().then(() => bench.time(list(side))));
    const [ours, theirs] = ['ours', peer].map(list);
    await bench.same(ours, theirs);
    await bench.compare({ work: '`ls -l` of 10,000 files', against: 'bindfs', target: 1.1, ours, theirs, before });
  },
};
