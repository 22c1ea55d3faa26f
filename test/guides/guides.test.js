// Each start-here guide is followed on a fresh home, word for word. Only the things that a reader brings are made here.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { loadCore, untilStarterViews } from '../support/board.js';
import { makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { makeDisk, rot, withoutDisks, writeOld } from '../support/disks.js';
import { fillCard } from '../support/games-card.js';
import { followGuide, machine } from '../support/guide.js';
import { mp3 } from '../support/media.js';
import { commandPipe } from '../support/mister-launch.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const timeout = 180_000;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test(
  'the guide to finding any file works',
  async (box) => {
    const desk = machine(box, 'desk', { ':7878': `:${await freePort()}` });
    writeOld(box, desk.home, {
      'Documents/2023/invoice-roof.pdf': 'roof',
      'Documents/2024/Invoice-boiler.pdf': 'boiler',
      'Videos/wedding.mkv': Buffer.alloc(100_000),
    });
    await followGuide(box, 'find-any-file', desk);
    assert.deepEqual(box.mounts(), []);
  },
  { timeout },
);

test(
  'the guide to disks in a drawer works',
  async (box) => {
    const desk = machine(box, 'desk', { '/media/me': box.path('media') });
    writeOld(box, `${desk.home}/Pictures`, { '2024/beach.jpg': 'sand', '2023/cat.jpg': 'fur', '2023/dog.jpg': 'bark' });
    const blue = await makeDisk(box, 'BLUE', { 'Photos/2009/lighthouse.jpg': 'light' });
    await blue.plug('media/BLUE');
    const at = {
      'Put the disk away': async () => void (await blue.unplug()),
      'Connect the disk and copy': async () => void (await blue.plug('media/BLUE')),
      'Months later, check it': () => rot(box, 'media/BLUE/pictures/2024/beach.jpg'),
    };
    await followGuide(box, 'disks-in-a-drawer', desk, { at, fails: ['alcove verify blue'] });
    assert.equal(fs.readFileSync(`${desk.home}/restored/2024/beach.jpg`, 'utf8'), 'sand');
  },
  { timeout, skip: withoutDisks() },
);

test(
  'the guide to music and playlists works',
  async (box) => {
    const stick = await makeEmptyDisk(box, 'stick', 'exfat');
    const desk = machine(box, 'desk', { '/media/me/CAR': box.path('stick'), 'label: CAR': `label: '${stick.label}'` });
    const track = (TPE2, TALB, TDRC, TCON, TRCK, TIT2) => mp3({ TPE1: TPE2, TPE2, TALB, TDRC, TCON, TRCK, TIT2 });
    writeOld(box, `${desk.home}/Music`, {
      'downloads/so-what.mp3': track('Miles Davis', 'Kind of Blue', 1959, 'Jazz', 1, 'So What'),
      'rips/take-five.mp3': track('Dave Brubeck', 'Time Out', 1959, 'Jazz', 3, 'Take Five'),
      'rips/help.mp3': track('The Beatles', 'Help!', 1965, 'Pop', 1, 'Help!'),
      'road-trip.m3u8': '#EXTM3U\nrips/take-five.mp3\nrips/help.mp3\n',
    });
    await followGuide(box, 'music', desk, {
      at: { 'Fill a stick for the car': async () => void (await stick.plug()) },
    });
  },
  { timeout, skip: withoutExfat() },
);

// The entries of the Scripts menu have tests of their own, in test/init. Here `watch` is started as Install starts it.
test(
  'the commands of the guide to a MiSTer work',
  async (box) => {
    const card = await fillCard(box);
    await commandPipe(box);
    const board = machine(box, 'mister-root', { '/media/fat': card });
    const manifests = `${card}/alcove/manifests`;
    fs.cpSync(join(import.meta.dirname, '../../init/mister/manifests'), manifests, { recursive: true });
    loadCore(box, 'NES');
    box.start('alcove', ['watch', '-f', manifests], { env: board.env });
    await untilStarterViews(box, 'fat/games/NES');
    await followGuide(box, 'mister', board);
  },
  { timeout, skip: without.programs('python3') },
);

test(
  'the guide to several machines works',
  async (box) => {
    await box.run('git', ['init', '-q', '--bare', 'remote.git']);
    const names = { 'git@example.org:me/alcove.git': box.path('remote.git'), '/media/me': box.path('media') };
    const [desk, laptop] = ['desk', 'laptop'].map((host) => machine(box, host, names));
    const blue = await makeDisk(box, 'BLUE', { 'Photos/2009/lighthouse.jpg': 'light' });
    await blue.plug('media/BLUE');
    const at = {
      'On the laptop, follow it': () => blue.unplug().then(() => laptop),
      'Connect the disk to the laptop': async () => void (await blue.plug('media/BLUE')),
      'Back on the desk': () => blue.unplug().then(() => desk),
    };
    // This does what systemd would.
    async function startUnit() {
      const { stdout } = await box.run('grep', ['-rh', '^ExecStart=', laptop.env.DESTDIR]);
      box.start('sh', ['-c', stdout.replace('ExecStart=', 'exec ')], { env: laptop.env, cwd: laptop.home });
    }
    const after = { 'alcove setup systemd --git git@example.org:me/alcove.git --push': startUnit };
    await followGuide(box, 'several-machines', desk, { at, after });
  },
  { timeout, skip: withoutDisks() },
);

test.run();
