import fs from 'node:fs';
import { readIndex } from '../../src/store/indexes.ts';
import { storeFields } from '../../test/support/fields.js';
import { storeIndex } from '../../test/support/indexes.js';

const TRACKS = 500_000;
const MOST_BYTES = 150e6;
const GENRES = 'Rock Jazz Pop Blues Soul Folk Metal Classical Électronique Reggae Country Punk'.split(' ');
const WORDS = 'love night blue river été heart road fire rain moon song little time dream girl home über light'.split(
  ' ',
);

/** Each has the same test as a plain filter. The matches of all three are spread over the whole library. */
const QUESTIONS = [
  ['genre:jazz year:1955..1965', ({ genre, year }) => genre.includes('Jazz') && year >= 1955 && year <= 1965],
  ['title:"blue moon"', ({ title }) => title.includes('blue moon')],
  ['duration:..3m -genre:metal', ({ duration, genre }) => duration <= 180 && !genre.includes('Metal')],
];

/** Albums of ten tracks and artists of five albums, the same each time. Nearly every title and length is distinct. */
function library() {
  let state = 1;
  const below = (count) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const phrase = (length) => Array.from({ length }, () => WORDS[below(WORDS.length)]).join(' ');
  const tracks = [];
  for (let number = 0; tracks.length < TRACKS; number++) {
    const artist = [`${phrase(2)} ${number}`];
    for (let nth = 1; nth <= 5; nth++) {
      const genre = [...new Set([GENRES[below(GENRES.length)], GENRES[below(2)]])].slice(0, below(4) ? 1 : 2);
      const album = { artist, albumartist: artist, album: `${phrase(2)} ${nth}`, genre, year: 1940 + below(85) };
      for (let track = 1; track <= 10; track++) {
        const fields = { ...album, title: phrase(5), track, duration: 90 + below(400_000) / 1000, bitrate: below(1e6) };
        const path = `/music/${artist}/${album.album}/${String(track).padStart(2, '0')} ${fields.title}.flac`;
        tracks.push({ path, size: below(5e7), mtime: 1.6e9 + below(1e8), inode: tracks.length, fields });
      }
    }
  }
  return tracks;
}

/** The library is stored directly, since the search never opens a track. */
async function storeLibrary(bench) {
  const tracks = library();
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
