import fs from 'node:fs';
import { join } from 'node:path';
import { cached } from '../corpus.js';
import { startLiveWorker } from '../live.js';
import { memoryOf } from '../memory.js';
import { cpuMs } from '../cpu-time.js';

const FOLDERS = 100_000;
const MOST_MEMORY = 100e6;

export default {
  async run(bench) {
    const { path } = await cached(`folders-${FOLDERS}`, (root) => {
      for (let at = 0; at < FOLDERS; at++) {
        // Each folder has ten sub-folders, and two files.
        const folder = join(root, ...[...String(at)].map((digit) => `some folder ${digit}`));
        fs.mkdirSync(folder, { recursive: true });
        for (const name of ['first file.txt', 'second file.txt']) fs.writeFileSync(join(folder, name), '');
      }
      return 3 * FOLDERS + 1;
    });
    // In a user namespace, root may not use fanotify.
    const ways = process.getuid() === 0 ? { fanotify: [], inotify: ['unshare', '-Ur'] } : { inotify: [] };
    for (const [way, launcher] of Object.entries(ways)) {
      const pid = await startLiveWorker(bench, [path], launcher);
      const { warnings } = (await bench.json(['status'])).resources[0];
      if (warnings) throw new Error(`not every folder is watched: ${warnings.join('; ')}`);
      const work = `a live worker on ${FOLDERS.toLocaleString('en')} folders, with ${way}`;
      bench.report({
        work: `peak memory of ${work}`,
        unit: 'bytes',
        ours: memoryOf(pid, 'VmHWM'),
        target: MOST_MEMORY,
      });
      bench.report({ work: `CPU time to start ${work}`, unit: 'ms', ours: cpuMs(pid) });
      await bench.alcove(['down']);
    }
  },
};
