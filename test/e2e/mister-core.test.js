import fs from 'node:fs';
import { join } from 'node:path';
import { loadCore, putGames, untilViews, VIEW, views, writesBelow } from '../support/board.js';
import { startWatch } from '../support/machine.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const status = async (box, name) => (await box.json(['status', name])).resources[0];

async function viewsFor(box, ...core) {
  loadCore(box, ...core);
  await box.alcove(['apply']);
  return views(box).map((path) => path.replace(`/${VIEW}`, ''));
}

test('the view is in the folder that the MiSTer would use, in any letter case', async (box) => {
  box.declare('MisterCore', 'cores', { core: '*' });
  for (const folder of [
    'fat/Games/nes',
    'fat/NES',
    'fat/cifs/games/NES',
    'network/NES',
    'usb3/games/NES',
    'usb0/Nes',
  ]) {
    putGames(box, folder, 'A.nes');
    assert.deepEqual(await viewsFor(box, 'NES'), [folder]);
  }
});

test('an import says how many rows match the games of a core that is not loaded', async (box) => {
  putGames(box, 'usb0/games/nes', 'A.zip', 'Hacks/B.nes');
  putGames(box, 'fat/games/Amiga', 'A.adf');
  loadCore(box, 'MENU');
  box.declare('MisterCore', 'cores', { core: '*' });
  box.declare('MisterCore', 'amiga', { core: 'Minimig', collection: 'Disks' });
  const file = box.write('list.tsv', 'ROM\tYear\nA.nes\t1985\nB.nes\t1985\nC.nes\t1985\n');
  for (const collection of ['NES', 'Disks', 'SNES'])
    box.declare('FacetImport', collection.toLowerCase(), { collection, file });
  await box.alcove(['apply']);
  assert.equal((await status(box, 'nes')).detail, '2 of 3 rows match a file; Year');
  assert.equal((await status(box, 'disks')).detail, '1 of 3 rows match a file; Year');
  assert.equal((await status(box, 'snes')).detail, '3 rows, to be matched once a view of SNES is mounted; Year');
});

test('a view that goes with its core is not said to be undeclared', async (box) => {
  putGames(box, 'fat/games/NES', 'A.nes');
  box.declare('MisterCore', 'cores', { core: '*' });
  await viewsFor(box, 'NES');
  loadCore(box, 'MENU');
  assert.match((await box.alcove(['apply'])).stdout, /unmount +no longer needed/);
});

test('cores whose folders have other names are found, and no games folder is ever made', async (box) => {
  box.declare('MisterCore', 'cores', { core: '*' });
  const folders = ['Amiga', 'GAMEBOY', 'GBC', 'MENU', 'NeoGeo-CD', 'TGFX16', 'TGFX16-CD'];
  for (const folder of folders) putGames(box, `fat/games/${folder}`);
  box.write('mister/media/usb0/games/SNES', 'a file, not a folder');
  const cases = [
    [['minimig'], ['Amiga']],
    [['TGFX16'], ['TGFX16-CD', 'TGFX16']],
    [['NEOGEO'], ['NeoGeo-CD']],
    [['GBC', 'GAMEBOY'], ['GBC']],
    [['Pocket', 'GAMEBOY'], ['GAMEBOY']],
    [['MENU', 'GAMEBOY'], []],
    [['..'], []],
    [['SNES'], []],
  ];
  for (const [core, expected] of cases) {
    assert.deepEqual(
      await viewsFor(box, ...core),
      expected.map((name) => `fat/games/${name}`),
      String(core),
    );
  }
  assert.deepEqual(await status(box, 'cores').then(({ state, detail }) => [state, detail]), [
    'waiting',
    'SNES has no games folder',
  ]);
  assert.deepEqual(await box.list('mister/media/fat/games'), folders);
});

test('a core with a manifest of its own is left out of "*", and `always` needs no core', async (box) => {
  for (const folder of ['fat/games/NES', 'fat/games/SNES', 'usb0/roms', 'fat/config'])
    putGames(box, folder, 'A (Japan).bin');
  box.declare('MisterCore', 'cores', { core: '*', when: 'always' });
  box.declare('MisterCore', 'nes', { core: 'nes', games: '/media/usb0/roms', collection: 'Famicom', nameTags: false });
  await box.alcove(['db', 'put', 'fav/Famicom', 'A (Japan).bin']);
  assert.deepEqual(await viewsFor(box, 'MENU'), ['fat/games/SNES']);
  assert.equal((await status(box, 'nes')).detail, 'core not loaded');
  assert.deepEqual(await viewsFor(box, 'NES'), ['fat/games/SNES', 'usb0/roms']);
  assert.deepEqual(await box.list(`mister/media/usb0/roms/${VIEW}/Favorites`), ['A (Japan).bin']);
  assert.ok(!(await box.list(`mister/media/usb0/roms/${VIEW}`)).includes('Region'));
  assert.deepEqual(await box.list(`mister/media/fat/games/SNES/${VIEW}/Region`), ['Japan']);
});

test('manifests that could not work are refused', async (box) => {
  box.declare('MisterCore', 'a', { core: '*', games: '/media/fat/games/NES' });
  box.declare('MisterCore', 'b', { core: 'NES', folder: 'all.zip' });
  box.declare('MisterCore', 'c', { core: 'SNES' });
  box.declare('MisterCore', 'd', { core: 'snes' });
  const { stderr } = await box.alcove(['validate'], { code: 1 });
  assert.match(
    stderr,
    /a\.yaml.*same `games`[^]*b\.yaml.*could not open[^]*d\.yaml.*MisterCore\/c is for the same core/,
  );
});

test('watch follows the core, and a switch seen before writes nothing and leaves nothing', async (box) => {
  for (const core of ['NES', 'SNES']) putGames(box, `fat/games/${core}`, 'A.bin');
  box.declare('MisterCore', 'cores', { core: '*' });
  const watch = startWatch(box, ['--status-file', box.path('manifests/STATUS.txt')]);
  const round = async () => {
    for (const core of ['NES', 'SNES', 'MENU']) {
      loadCore(box, core);
      await untilViews(box, ...(core === 'MENU' ? [] : [`fat/games/${core}`]));
      if (core !== 'MENU') assert.deepEqual(await box.list(`mister/media/fat/games/${core}/${VIEW}/A-Z/A`), ['A.bin']);
    }
    await box.until(() => String(box.processes()) === String(watch.pid));
    return Promise.all(['mister/media', 'data', 'manifests'].map((folder) => writesBelow(box, folder)));
  };
  const first = await round();
  const descriptors = () => fs.readdirSync(`/proc/${watch.pid}/fd`).length;
  const held = descriptors();
  for (let again = 0; again < 4; again++) assert.deepEqual(await round(), first);
  await box.until(() => descriptors() <= held);
});

test('a name that reads empty while it is rewritten takes no view away', async (box) => {
  putGames(box, 'fat/games/NES', 'A.nes');
  box.declare('MisterCore', 'cores', { core: '*' });
  loadCore(box, 'NES');
  startWatch(box);
  await untilViews(box, 'fat/games/NES');
  const [{ id }] = box.mounts();
  box.write('mister/tmp/CORENAME', '');
  // A pass that has come after the write.
  box.declare('FacetView', 'later', { source: box.mkdir('roms'), mount: box.path('later') });
  await box.until(() => box.mounts().some((mount) => mount.path === box.path('later')));
  assert.equal(box.mounts().find((mount) => mount.path.endsWith(VIEW))?.id, id);
});

test(
  'games on a disk that comes late are picked up',
  async (box) => {
    putGames(box, 'fat/games/NES', 'Card.nes');
    putGames(box, 'stick/games/NES', 'Stick.nes');
    box.declare('MisterCore', 'cores', { core: '*' });
    loadCore(box, 'NES');
    startWatch(box);
    await untilViews(box, 'fat/games/NES');
    await box.run('mount', ['--bind', box.path('mister/media/stick'), box.mkdir('mister/media/usb0')]);
    await box.until(
      () => views(box).includes(`usb0/games/NES/${VIEW}`) && !views(box).includes(`fat/games/NES/${VIEW}`),
    );
  },
  { skip: without.root() },
);

test("a share that hangs does not take the card's games away", async (box) => {
  putGames(box, 'fat/games/NES', 'A.nes');
  box.declare('FacetView', 'share', { source: box.mkdir('roms'), mount: box.path('mister/media/network') });
  await box.alcove(['apply']);
  const { pid } = await status(box, 'share');
  process.kill(pid, 'SIGSTOP');
  box.finally(() => process.kill(pid, 'SIGCONT'));
  fs.rmSync(box.path('manifests/share.yaml'));
  box.declare('MisterCore', 'cores', { core: '*' });
  loadCore(box, 'NES');
  await box.alcove(['apply'], { env: { ALCOVE_HOME: box.path('other-data') } });
  assert.ok(views(box).includes(`fat/games/NES/${VIEW}`));
});

test('the example for a MiSTer applies', async (box) => {
  putGames(box, 'fat/games/NES', 'Moon Miner (USA).nes', 'Turnip Rally (Europe).nes');
  loadCore(box, 'NES');
  fs.cpSync(join(import.meta.dirname, '../../examples/mister'), box.path('manifests'), { recursive: true });
  // The machine may have such a device.
  const display = fs.readFileSync(box.path('manifests/display.yaml'), 'utf8');
  box.write('manifests/display.yaml', display.replace('/dev/', box.path('dev-')));
  await box.alcove(['apply']);
  assert.deepEqual(views(box), ['fat/games/NES/_Browse']);
  assert.ok((await box.list('mister/media/fat/games/NES/_Browse/Genre/Puzzle')).includes('Moon Miner (USA).nes'));
  assert.equal((await status(box, 'screen')).state, 'waiting');
});

test.run();
