import { readIndex } from '../../src/store/indexes.ts';
import { storeFields } from '../../test/support/fields.js';
import { memoryOf } from '../memory.js';
import { madeUpTracks } from '../tracks.js';

const TRACKS = 100_000;
const LAYOUT = '{albumartist}/{year} {album}/{track} {title}';

/** The files are real and empty. Their tags are stored directly, since the mount never reads one from a track. */
export async function makeLibrary(bench) {
  const tracks = madeUpTracks(TRACKS).map((track) => ({
    ...track,
    path: bench.write(track.path.slice(1).replace(/(\d\d) ([^/]*)$/, '$1 - $2')),
  }));
  bench.declare('Database', 'music', { dirs: '../music' });
  await bench.alcove(['apply']);
  await storeFields(readIndex(bench.paths, { kind: 'Database', name: 'music' }), tracks, { files: TRACKS });
  bench.declare('Database', 'music', { dirs: '../music', media: true });
  bench.declare('Playlist', 'albums', { query: { type: 'audio' }, layout: LAYOUT, mount: '../albums' });
  return tracks;
}

export default {
  async run(bench) {
    const tracks = await makeLibrary(bench);
    const apply = () => bench.time(bench.command('apply'));
    await apply();
    const times = [];
    for (let run = 0; run < 3; run++) times.push(await bench.alcove(['down']).then(apply));
    const work = 'a templated folder of 100,000 tracks';
    bench.report({ work: `apply mounts ${work}`, unit: 'ms', ours: times.sort((a, b) => a - b)[1], target: 3000 });

    const [{ pid }] = (await bench.json(['status', 'albums'])).resources;
    const reportMemory = (when) => {
      const [ours, peak] = [memoryOf(pid, 'VmRSS'), memoryOf(pid, 'VmHWM')];
      bench.report({ work: `its worker ${when}`, unit: 'bytes', ours, peak, target: 150e6 });
    };
    reportMemory('once mounted');

    const wanted = tracks.map(({ fields: { albumartist, year, album, track, title } }) => {
      return `albums/${albumartist}/${year} ${album}/${String(track).padStart(2, '0')} ${title}.flac\n`;
    });
    bench.write('wanted', wanted.join(''));
    await bench.same(['find', 'albums', '-type', 'f', '-size', '0'], ['cat', 'wanted']);
    reportMemory('after a stat of every file');
  },
};
