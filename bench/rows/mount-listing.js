import { setTimeout as sleep } from 'node:timers/promises';
import { bindfs } from '../bindfs.js';

export default {
  peers: { bindfs: 'bindfs' },
  async run(bench) {
    const files = Array.from({ length: 10_000 }, (_item, at) =>
      bench.write(`source/Some title ${at}.flac`, 'x'.repeat(at % 100)),
    );
    bench.write('songs.playlist', files.join('\n'));
    bench.declare('Playlist', 'songs', { lists: '../songs.playlist', mount: '../ours' });
    await bench.alcove(['apply']);
    await bindfs(bench, 'source', 'theirs');
    const [ours, theirs] = ['ours', 'theirs'].map((side) => ['ls', '-l', '--full-time', side]);
    await bench.same(ours, theirs);
    // Both sides let the kernel keep attributes for up to a second.
    const before = () => sleep(1100);
    await bench.compare({ work: '`ls -l` of 10,000 files', against: 'bindfs', target: 1.1, ours, theirs, before });
  },
};
