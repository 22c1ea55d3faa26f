import fs from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '../../src/base/quoting.ts';
import { readUserDirs } from '../../src/formats/user-dirs.ts';
import { makeDisk, withoutDisks } from '../support/disks.js';
import { mp3, photo } from '../support/media.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');
const MANIFESTS = 'home/.config/alcove/manifests';
const STARTERS = ['.alcove.schema.json', 'home.yaml', 'music.yaml'];

/** Leaves out the disks of the machine that runs the tests. */
const namesIn = (box, offers) => offers.filter(({ path }) => path.startsWith(box.dir)).map(({ name }) => name);

function fillHome(box) {
  box.write('home/.config/user-dirs.dirs', 'XDG_MUSIC_DIR="$HOME/Meine Musik"\nXDG_VIDEOS_DIR="$HOME/"\n');
  box.write('home/Meine Musik/Artist/Album/song.mp3', 'la');
  box.write('home/Meine Musik/Playlists/party.m3u', '../Artist/Album/song.mp3\n');
  box.write('home/.config/mpd/playlists/calm.m3u', 'Artist/Album/song.mp3\n');
  box.write('home/Videos/turned off.mkv');
  box.write('home/roms/NES/Moon Miner (USA).nes', 'rom');
  box.write('home/roms/snes/systeminfo.txt');
  box.write('home/Games/a project/README.md');
  box.write('home/Games/a project/notes.md');
  box.write('home/catcli.catalog', '{}');
}

test('user-dirs.dirs is read as the desktop writes it, and as people edit it', () => {
  const lines = [
    '\ufeffXDG_MUSIC_DIR="$HOME/Música \\"live\\" \\$5"',
    '# XDG_MUSIC_DIR="/commented"',
    'export XDG_PICTURES_DIR=${HOME}/Photos/ # moved',
    "XDG_DOWNLOAD_DIR='/mnt/big disk'",
    'XDG_VIDEOS_DIR="$HOME/"',
    'XDG_DESKTOP_DIR="$(date)"',
    'XDG_DOCUMENTS_DIR="$HOMELESS/x"',
  ];
  assert.deepEqual(Object.fromEntries(readUserDirs(Buffer.from(lines.join('\r\n')), '/home/a')), {
    MUSIC: '/home/a/Música "live" $5',
    PICTURES: '/home/a/Photos',
    DOWNLOAD: '/mnt/big disk',
    VIDEOS: null,
  });
});

test('in a script, init writes the two starters, reads no input, and lists its offers on standard error', async (box) => {
  fillHome(box);
  const { stdout, stderr } = await box.alcove(['init'], { input: 'all\n' });
  assert.deepEqual(stdout.split('\n'), [
    'Wrote ~/.config/alcove/manifests/home.yaml',
    'Wrote ~/.config/alcove/manifests/music.yaml',
    'Next: edit them, see `alcove plan`, then run `alcove apply`.',
    '',
  ]);
  assert.deepEqual(await box.list(MANIFESTS), STARTERS);
  assert.match(stderr, /1 +albums +~\/Meine Musik +your music/);
  assert.ok(stderr.includes(`alcove import catcli ${box.path('home/catcli.catalog')}`));
  assert.equal((await box.alcove(['init', '--plain'])).stderr, '');
});

test('every offer applies, and none is made twice', async (box) => {
  fillHome(box);
  box.write('home/Meine Musik/Artist/Album/song.mp3', mp3({ TPE2: 'Ann', TALB: 'Tides', TIT2: 'Ebb' }));
  box.write('home/Pictures/beach.jpg', await photo('2019:07:04 10:00:00'));
  const before = await box.list('home');
  const planned = await box.json(['init', 'home/alcove', '--all', '--dry-run']);
  const names = namesIn(box, planned.offers);
  assert.deepEqual(names, ['albums', 'photos', 'playlists', 'mpd', 'nes']);
  assert.match((await box.alcove(['init', 'home/alcove', '--add', 'snes'], { code: 1 })).stderr, /These are: albums, /);
  assert.deepEqual([await box.list('home'), await box.list('home/.config')], [before, ['mpd', 'user-dirs.dirs']]);

  const { written } = await box.json(['init', 'home/alcove', ...names.flatMap((name) => ['--add', name])]);
  assert.deepEqual([written.length, written.filter((file) => !planned.written.includes(file))], [9, []]);
  assert.doesNotMatch((await box.alcove(['apply'])).stderr, /warning/);
  const { stdout } = await box.run('find', ['albums', 'photos', 'playlists', 'mpd', '-type', 'f'], {
    cwd: box.path('home/Alcove'),
  });
  assert.match(
    stdout,
    /^albums\/Ann\/Tides\/Ebb.mp3\nphotos\/2019\/07\/beach.jpg\nplaylists\/party\/song.mp3\nmpd\/calm\/song.mp3\n$/,
  );
  assert.ok((await box.list('home/Alcove/games/nes/Region/USA')).includes('Moon Miner (USA).nes'));
  assert.deepEqual(namesIn(box, (await box.json(['init'])).offers), []);
});

test('an offer takes neither a name nor a file that is in use, and is not added to broken manifests', async (box) => {
  box.write('home/roms/NES/a.nes');
  const own = box.declare('Database', 'NES', { dirs: ['/srv'] });
  const broken = box.write('manifests/nes-2.yaml', 'kind: [');
  const text = fs.readFileSync(own, 'utf8');
  await box.alcove(['init', 'manifests']);
  assert.match((await box.alcove(['init', '--add', 'nes-2'], { code: 1 })).stderr, /nes-2\.yaml:\d/);
  fs.writeFileSync(broken, '# mine\n');
  const { written } = await box.json(['init', '--add', 'nes-2']);
  assert.deepEqual(written, [box.path('manifests/nes-2-facetview.yaml')]);
  assert.deepEqual([fs.readFileSync(own, 'utf8'), fs.readFileSync(broken, 'utf8')], [text, '# mine\n']);
});

test(
  'on a terminal, init asks until the answer makes sense, and Enter takes nothing',
  async (box) => {
    fillHome(box);
    const command = [process.execPath, ALCOVE, 'init'].map(shellWord).join(' ');
    const answer = async (input) => (await box.run('script', ['-qec', command, '/dev/null'], { input })).stdout;
    assert.match(await answer('\n'), /Which do you want\?/);
    assert.deepEqual(await box.list(MANIFESTS), STARTERS);
    assert.match(await answer('1 99\n2, NES\n'), /"99" is not in the list/);
    assert.deepEqual(await box.list(MANIFESTS), [...STARTERS, 'nes.yaml', 'playlists.yaml']);
  },
  { skip: without.programs('script') },
);

test(
  'a disk under /media is offered as a catalog by its UUID, with an export if the manifests are in git',
  async (box) => {
    const disk = await makeDisk(box, 'Red Backup', { 'roms/gba/a.gba': 'rom', 'letter.txt': 'dear' });
    box.mkdir('manifests/.git');
    // In a mount namespace of its own, so that nothing else sees this /media.
    const script = `mount -t tmpfs tmpfs /media; mkdir /media/red; mount -o loop "$0" /media/red
      "$@" init manifests --add red-backup >&2; "$@" apply >&2; "$@" init --json`;
    const { stdout } = await box.run('unshare', ['-m', 'sh', '-ec', script, disk.image, process.execPath, ALCOVE]);
    const onDisk = JSON.parse(stdout).offers.filter(({ path }) => path.startsWith('/media/red'));
    assert.deepEqual(
      onDisk.map(({ name }) => name),
      ['gba'],
    );
    assert.ok(fs.readFileSync(box.path('manifests/red-backup.yaml'), 'utf8').includes(`uuid: ${disk.uuid}`));
    assert.match(fs.readFileSync(box.path('manifests/catalogs/red-backup.jsonl'), 'utf8'), /letter\.txt/);
  },
  { skip: withoutDisks() || without.programs('unshare') },
);

test('npm start shows a search and a mount, and its hint undoes it all but keeps the manifests', async (box) => {
  fs.cpSync(join(ROOT, 'manifests'), box.path('manifests'), { recursive: true });
  fs.symlinkSync(join(ROOT, 'dist'), box.path('dist'));
  // A small tree stands in for /usr/share.
  box.write('share/tool/README');
  box.write('share/tool/copyright', 'ours');
  const system = fs.readFileSync(box.path('manifests/system.yaml'), 'utf8').replace('/usr/share', box.path('share'));
  box.write('manifests/system.yaml', system);
  const script = 'import(process.argv[1]).then(({ showStarters }) => process.exit(showStarters()))';
  const { stdout } = await box.run(process.execPath, ['-e', script, join(ROOT, 'init/bootstrap/show-starters.js')]);
  assert.match(stdout, /share\/tool\/README\n[^]*\n-r.* 4 .* copyright\n/);

  await box.alcove(/To undo[^]*npx alcove (.*)/.exec(stdout)[1].split(' '));
  assert.deepEqual([box.mounts(), await box.list('home'), (await box.json(['status'])).resources], [[], [], []]);
  assert.deepEqual(await box.list('manifests'), ['licences.yaml', 'system.yaml']);
  assert.equal(fs.readFileSync(box.path('manifests/system.yaml'), 'utf8'), system);
});

test('--help lists the everyday commands first, and every command once', async (box) => {
  const listed = [...(await box.alcove(['--help'])).stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  assert.deepEqual(listed.slice(0, 2), ['find', 'ls']);
  const commands = JSON.parse(fs.readFileSync(join(ROOT, 'dist/commands.json'), 'utf8'));
  assert.deepEqual(listed.sort(), Object.keys(commands).sort());
});

test.run();
