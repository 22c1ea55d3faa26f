// The tags of 10,000 tracks: albums of ten, in MP3, FLAC, M4A and Ogg, each track with a cover of its album.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, fieldsOf, picture, tagged, TONE } from '../../test/support/media.js';
import { cached } from '../corpus.js';

const TRACKS = Number(process.env.MEDIA_FILES ?? 10_000);
const FORMATS = ['mp3', 'mp3', 'flac', 'm4a', 'mp3', 'flac', 'ogg'];
const GENRES = ['Jazz', 'Rock', 'Soul', 'Folk'];

/** Tags each track of an album. mutagen comes with beets. */
const TAGGER = `
import json, sys, mutagen
for path, tags in json.load(sys.stdin):
    file = mutagen.File(path, easy=True)
    file.update(tags)
    file.save()`;

async function build(root) {
  const cover = join(root, 'cover.jpg');
  await picture(500, 500).toFile(cover);
  const withCover = ['-map', '0', '-map', '1', '-c:v', 'copy', '-disposition:v', 'attached_pic'];
  const blank = (format) => join(root, `blank.${format}`);
  const output = (format) => [
    ...(format === 'ogg' ? ['-map', '0'] : withCover),
    ...tagged({ title: '-' }),
    blank(format),
  ];
  ffmpeg(TONE, '-i', cover, ...[...new Set(FORMATS)].map(output));
  const tracks = Array.from({ length: TRACKS }, (_, n) => {
    const [artist, album] = [Math.floor(n / 50), Math.floor(n / 10)];
    const format = FORMATS[album % FORMATS.length];
    const folder = join(root, 'music', `Artist ${artist}`, `Album ${album}`);
    fs.mkdirSync(folder, { recursive: true });
    const path = join(folder, `${n % 10}.${format}`);
    fs.copyFileSync(blank(format), path);
    const names = { title: `Song ${n}`, artist: `Artist ${artist}`, album: `Album ${album}`, genre: GENRES[album % 4] };
    return [path, { ...names, date: String(1950 + (album % 70)), tracknumber: String(1 + (n % 10)) }];
  });
  execFileSync('/usr/bin/python3', ['-c', TAGGER], { input: JSON.stringify(tracks) });
  return TRACKS;
}

export default {
  peers: { beet: 'beets', ffmpeg: 'ffmpeg' },
  async run(bench) {
    const music = join((await cached(`tracks-${TRACKS}`, build)).path, 'music');
    bench.declare('Database', 'music', { dirs: [music], media: true });
    const beet = ['beet', '-l', bench.path('beets.db')];
    await bench.compare({
      work: `tags of ${TRACKS.toLocaleString('en')} tracks`,
      against: 'beet import -AC',
      target: 0.2,
      ours: bench.command('apply'),
      theirs: [...beet, 'import', '-AC', music],
      before: (side) =>
        fs.rmSync(side === 'ours' ? bench.paths.data : bench.path('beets.db'), { recursive: true, force: true }),
      runs: 1,
    });
    const ours = Object.entries(fieldsOf(bench, 'Database', 'music')).map(([path, fields]) =>
      [path, fields.title, fields.artist, fields.album, fields.genre, fields.year, fields.track].join('|'),
    );
    const { stdout } = await bench.run('beet', [
      ...beet.slice(1),
      'ls',
      '-f',
      '$path|$title|$artist|$album|$genre|$year|$track',
    ]);
    const theirs = stdout
      .trim()
      .replaceAll(/\|0(\d)$/gm, '|$1')
      .split('\n');
    if (ours.length !== TRACKS || ours.sort().join() !== theirs.sort().join()) throw new Error('the tags differ');
  },
};
