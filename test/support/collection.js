// A small collection with something for every screen of the web page: photos and music on four disks, of which two are
// away, a rotted file, a policy that falls short, a playlist, and a resource that fails. Its disks need root.
import fs from 'node:fs';
import { fsPath } from '../../src/base/bytes.ts';
import { cover, landscape } from './artwork.js';
import { putGames } from './board.js';
import { rot } from './disks.js';
import { ffmpeg, mp3 } from './media.js';
import { commandPipe } from './mister-launch.js';
import { without } from './needs.js';

export const withoutCollection = () => without.root() || without.programs('ffmpeg');

/** These lie in `laptop:Downloads`. Each holds its own name, as HTML that would run if it could. */
export const HOSTILE_NAMES = [
  '<img src=x onerror=alert(1)>.txt',
  '"><script>alert(1)<\\script>.html',
  "${alert(1)} '&amp; #?%2e=.txt",
  '__proto__',
  'two\nlines.txt',
  'photo\u202egpj.exe',
  'latin-1 caf\udce9.txt',
  `${'very-long-'.repeat(24)}.txt`,
];
export const HOSTILE_TAG = '<img src=x onerror=alert(2)>';
export const ROTTED = 'Pictures/2019 Norway/Bergen harbour.jpg';

const TRIPS = [
  [
    '2019 Norway',
    '2019:07',
    ['Bergen harbour', 'Fjord at dawn', 'Fjord from the ferry', 'Lofoten', 'Tromsø at midnight'],
  ],
  ['2021 Côte d’Azur', '2021:09', ['Café terrace', 'Èze from above', 'Harbour lights']],
  ['2023 Iceland', '2023:06', ['Black beach', 'Eastern fjords', 'Glacier lagoon', 'Westfjords road']],
];
const ALBUMS = [
  ['Edvard Grieg', 'Lyric Pieces', 1901, ['Arietta', 'Butterfly', 'Evening in the Mountains']],
  ['Antonín Dvořák', 'Slavonic Dances', 1878, ['Furiant', 'Dumka']],
  ['Traditional', 'Songs of the Fjords', 1964, ['Herding Call', 'Bridal March']],
];
/** Each disk's size and place, and which of the files are on it. */
const DISKS = {
  laptop: { size: '64m', has: /./ },
  blue: { size: '48m', has: /^Pictures\/2019/, location: 'Desk', tags: ['backup'] },
  red: { size: '16m', has: /^Pictures\/20(19|21)|^Music\/Trad/, location: 'Hall cupboard', tags: ['backup'] },
  attic: { size: '32m', has: /^Pictures\/2019.*Fjord|^Video/, location: 'Attic, box 3', tags: ['offsite'] },
};
const AWAY = ['red', 'attic'];

/** By path: `{ contents, size?, day }`. A file is padded to its `size` with zeros. */
async function makeFiles() {
  const files = {};
  let number = 0;
  for (const [trip, month, titles] of TRIPS) {
    for (const title of titles) {
      const day = `${month}:${10 + ++number}`;
      const contents = await landscape(number, `${day} 18:30:00`);
      files[`Pictures/${trip}/${title}.jpg`] = { contents, size: 1_300_000 + ((number * 377_000) % 1_500_000), day };
    }
  }
  for (const [artist, album, year, titles] of ALBUMS) {
    const picture = await cover(++number);
    for (const [at, title] of titles.entries()) {
      const contents = mp3({ TIT2: title, TPE1: artist, TALB: album, TDRC: year, TCON: 'Classical' }, picture);
      files[`Music/${artist}/${album}/0${at + 1} ${title}.mp3`] = { contents, day: '2016:02:20' };
    }
  }
  const day = '2022:11:05';
  files['Documents/Fjord cruise tickets.pdf'] = { contents: '%PDF-1.4\n', size: 212_000, day: '2019:05:02' };
  files['Documents/Packing list.txt'] = { contents: 'Boots\nRaincoat\nSpare batteries\n', day };
  const film = ffmpeg(
    ['-f', 'lavfi', '-i', 'gradients=s=320x180:d=1:r=5:c0=0x0b4f6c:c1=0xc8f0ee:seed=1'],
    '-pix_fmt',
    'yuv420p',
    '-c:v',
    'libvpx',
    '-f',
    'webm',
    '-',
  );
  files['Video/Fjord crossing.webm'] = { contents: film, size: 14_000_000, day: '2019:07:12' };
  files['Downloads/tagged.mp3'] = { contents: mp3({ TIT2: HOSTILE_TAG }), day };
  for (const name of HOSTILE_NAMES) files[`Downloads/${name}`] = { contents: `<script>alert(3)</script>${name}`, day };
  return files;
}

function writeFile(box, path, { contents, size, day }) {
  const file = fsPath(box.write(path, size ? Buffer.concat([Buffer.from(contents)], size) : contents));
  const time = new Date(`${day.replaceAll(':', '-')}T18:30:00Z`);
  fs.utimesSync(file, time, time);
}

/** Makes the collection and applies its manifests. The disks are at `media/NAME`. */
export async function seedCollection(box) {
  const files = await makeFiles();
  for (const [name, { size, has, ...spec }] of Object.entries(DISKS)) {
    const source = box.mkdir(`media/${name}`);
    await box.run('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', source]);
    for (const [path, file] of Object.entries(files)) if (has.test(path)) writeFile(box, `${source}/${path}`, file);
    const media = name === 'laptop' && { media: true, thumbnails: true };
    box.declare('Catalog', name, { source, hash: 'sha256', ...media, ...spec });
  }
  box.write('home/Notes/Shopping.md', '# Shopping\n\n- a new disk\n');
  box.declare('Database', 'notes', { dirs: ['~/Notes'] }, { description: 'What I write down' });
  box.declare('CopyPolicy', 'photos', { files: ['laptop:Pictures'], copies: 3, fill: ['tag:backup'] });
  box.declare('Playlist', 'grieg', { mount: '~/Alcove/Grieg', query: { where: 'artist:grieg' } });
  // A mount point that is a file can't be mounted on.
  box.declare('Playlist', 'broken', { mount: box.write('home/Alcove/Broken'), query: { patterns: ['dumka'] } });
  await box.alcove(['apply'], { code: 1 });

  for (const name of AWAY) await box.run('umount', [box.path('media', name)]);
  writeFile(box, 'media/laptop/Documents/Insurance.txt', { contents: 'Renewed.\n', day: '2024:01:09' });
  await rot(box, `media/blue/${ROTTED}`);
  await Promise.all([box.alcove(['update', 'laptop']), box.alcove(['verify', 'blue'], { code: 1 })]);
}

/** Made-up games by their folder: the extension, and then each one's title, genre and year. */
const GAMES = {
  NES: [
    'nes',
    ['Moon Miner (USA)', 'Action', 1987],
    ['Turnip Rally (Europe)', 'Racing', 1989],
    [HOSTILE_TAG, HOSTILE_TAG, 1990],
  ],
  SNES: [
    'sfc',
    ['Clockwork Knights (USA)', 'Action', 1993],
    ['Legend of the Lantern (Japan)', 'Role-playing', 1995],
    ['Super Moon Miner (USA)', 'Action', 1992],
  ],
  GAMEBOY: ['gb', ['Pebble Drop (World)', 'Puzzle', 1989], ['Pokey Détective (Europe)', 'Adventure', 1996]],
  MegaDrive: ['md', ['Harbour Patrol (Europe)', 'Shooter', 1991], ['Neon Sprint (USA)', 'Racing', 1994]],
};

/** Adds a MiSTer's card, with a menu to apply. Gives a function that reads what the MiSTer has been told since. */
export async function seedGames(box) {
  for (const [folder, [extension, ...games]] of Object.entries(GAMES)) {
    putGames(box, `fat/games/${folder}`, ...games.map(([title]) => `${title}.${extension}`));
    const rows = games.map(([title, ...facets]) => [`${title}.${extension}`, ...facets].join('\t'));
    box.write(`mister/media/fat/alcove/metadata/${folder}.tsv`, ['ROM\tGenre\tYear', ...rows, ''].join('\n'));
  }
  // The Mega Drive's core is not installed.
  for (const core of ['NES', 'SNES', 'Gameboy']) box.write(`mister/media/fat/_Console/${core}_20240101.rbf`);
  box.write('mister/tmp/CORENAME', 'MENU');
  box.declare('MisterMenu', 'menu', { mount: box.path('mister/media/fat/_Alcove') });
  return commandPipe(box);
}
