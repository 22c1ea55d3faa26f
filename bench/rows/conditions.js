import fs from 'node:fs';
import { readIndex } from '../../src/store/indexes.ts';
import { storeFields } from '../../test/support/fields.js';
import { storeIndex } from '../../test/support/indexes.js';
import { madeUpTracks } from '../tracks.js';

const TRACKS = 500_000;
const MOST_BYTES = 150e6;

/** Each has the same test as a plain filter. The matches of all three are spread over the whole library. */
const QUESTIONS = [
  ['genre:jazz year:1955..1965', ({ genre, year }) => genre.includes('Jazz') && year >= 1955 && year <= 1965],
  ['title:"blue moon"', ({ title }) => title.includes('blue moon')],
  ['duration:..3m -genre:metal', ({ duration, genre }) => duration <= 180 && !genre.includes('Metal')],
];

/** The library is stored directly, since the search never opens a track. */
async function storeLibrary(bench) {
  const tracks = madeUpTracks(TRACKS);
  await storeIndex(
    bench,
    'Database',
    'music',
    tracks.map(({ path }) => path),
  );
  await storeFields(readIndex(bench.paths, { kind: 'Database', name: 'music' }), tracks);
  for (const [at, [, holds]] of QUESTIONS.entries()) {
    const wanted = tracks.filter(({ fields }) => holds(fields));
    fs.writeFileSync(bench.path(`wanted-${at}`), wanted.map(({ path }) => `${path}\n`).join(''));
  }
}

export default {
  async run(bench) {
    await storeLibrary(bench);
    for (const [at, [where]] of QUESTIONS.entries()) {
      const ours = bench.command('find', '--where', where);
      const matches = (await bench.same(ours, ['cat', `wanted-${at}`])).toLocaleString('en');
      const work = `${where} over ${TRACKS.toLocaleString('en')} tracks`;
      const theirs = bench.node;
      await bench.compare({
        work: `${work} (${matches} matches)`,
        against: 'node -e 0',
        target: 4,
        ours,
        theirs,
        runs: 15,
      });
      bench.report({ work: `${work}, memory`, unit: 'bytes', ours: await bench.peakOf(ours), target: MOST_BYTES });
    }
  },
};
