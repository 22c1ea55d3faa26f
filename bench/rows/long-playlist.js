import fs from 'node:fs';
import { join } from 'node:path';
import { memoryOf } from '../memory.js';

const ENTRIES = 100_000;
const TRACKS = 12;
/** The size of a row in the file of identities. */
const IDENTITY_BYTES = 56;

export default {
  async run(bench) {
    const lines = ['#EXTM3U'];
    for (let at = 0; at < ENTRIES; at++) {
      const [album, track] = [Math.floor(at / TRACKS), at % TRACKS];
      // Every album starts with an Intro, so that names clash.
      const title = track === 0 ? 'Intro' : `Some title ${at}`;
      lines.push(
        `#EXTINF:200,${title}`,
        bench.write(`Music/Artist ${album >> 2}/Album ${album}/${track} ${title}.flac`),
      );
    }
    bench.write('long.m3u8', lines.join('\n'));
    bench.declare('Playlist', 'long', { lists: '../long.m3u8', mount: '../long' });

    const work = 'a playlist of 100,000 entries';
    const median = async (measure) => [await measure(), await measure(), await measure()].sort((a, b) => a - b)[1];
    const apply = () => bench.time(bench.command('apply'));
    const worker = async (work) => {
      const listed = Number((await bench.run('sh', ['-c', 'ls -l long | grep -c ^-'])).stdout);
      if (listed !== ENTRIES) throw new Error(`ls -l shows ${listed} files`);
      const [{ pid }] = (await bench.json(['status', 'long'])).resources;
      bench.report({ work, unit: 'bytes', ours: memoryOf(pid, 'VmRSS'), peak: memoryOf(pid, 'VmHWM'), target: 150e6 });
    };
    const start = performance.now();
    bench.report({ work: `apply first mounts ${work}`, unit: 'ms', ours: await apply(), target: 3000 });
    await bench.until(() => recordedBytes(bench) > ENTRIES * IDENTITY_BYTES, 300_000);
    bench.report({ work: 'its entries are recorded, behind the mount', unit: 'ms', ours: performance.now() - start });
    await worker('its worker after that and ls -l');

    const mounting = await median(() => bench.alcove(['down']).then(apply));
    bench.report({ work: `apply mounts ${work}`, unit: 'ms', ours: mounting, target: 3000 });
    bench.report({ work: 'apply finds nothing to do for it', unit: 'ms', ours: await median(apply) });
    await worker('its worker after ls -l');
  },
};

function recordedBytes(bench) {
  const folder = join(bench.paths.data, 'playlists');
  const name = fs.readdirSync(folder).find((each) => each.endsWith('.entries'));
  return fs.statSync(join(folder, name)).size;
}
