import fs from 'node:fs';
import { runtimeFolder } from '../../src/base/runtime-folder.ts';
import { readIdentities } from '../../src/store/facets/identities.ts';
import { putRecord } from '../../src/store/facets/write.ts';
import { putGames, writesBelow } from '../support/board.js';
import { recentsOf } from '../support/facets.js';
import { fillCard, mra, ODD_GAME } from '../support/games-card.js';
import { misterLauncher } from '../support/mister-launch.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const needs = { skip: without.programs('python3') };

async function withMenu(box) {
  const card = await fillCard(box);
  box.declare('MisterMenu', 'menu', {});
  await box.alcove(['apply']);
  const menu = `${card}/_Alcove`;
  const list = async (folder) => (await fs.promises.readdir(`${menu}/${folder}`).catch(() => [])).sort();
  const shows = async (folder, ...names) => {
    await box.until(async () => String(await list(folder)) === String(names)).catch(() => undefined);
    assert.deepEqual(await list(folder), names);
  };
  await shows('_Years', '_1981', '_1989', '_1998');
  return { card, menu, list, shows };
}

test(
  'the menu has launchers across systems and the arcade, writes nothing, and follows the card and the store',
  async (box) => {
    const { card, menu, list, shows } = await withMenu(box);
    assert.ok((await list('')).every((name) => name.startsWith('_')));
    await shows('_Genres', '_Gallery', '_Puzzle', '_Shooter');
    await shows(
      '_Genres/_Puzzle',
      'Tetris (USA) [NES].mgl',
      'Tetris 2 (USA) [NES].mgl',
      'Tetris DX [Game Boy Color].mgl',
    );
    await shows('_Two Players', 'Galaga.mra', 'Tetris 2 (USA) [NES].mgl');
    await shows('_Favorites', 'Tetris 2 (USA) [NES].mgl');
    await box.until(async () =>
      /: 6 games of 4 systems$|"6 games of 4 systems"/.test(JSON.stringify(await box.json(['status']))),
    );

    const written = async () => (await writesBelow(box, 'mister/media/fat')).replace(/^.*\/_Alcove.*\n?/gm, '');
    const stored = async () => (await box.run('find', [box.paths.data, '-printf', '%p %T@\n'])).stdout;
    const before = [await written(), await stored()];
    // As after a boot, every system is read again.
    const tables = () => fs.readdirSync(runtimeFolder(box.paths)).filter((name) => /^games-[\da-f]+\.note$/.test(name));
    for (const name of tables()) fs.rmSync(`${runtimeFolder(box.paths)}/${name}`);
    await box.until(async () => (await list('_Years')).length === 3 && tables().length === 5);
    await box.run('cp', ['-r', menu, box.path('copy')]);
    await box.run('chmod', ['-R', 'u+w', box.path('copy')]);
    assert.deepEqual([await written(), await stored()], before);
    assert.deepEqual(await list('_Recently Played'), []);

    await putRecord(box.paths, 'fav/PSX', 'Quest');
    await shows('_Favorites', 'Quest [PlayStation].mgl', 'Tetris 2 (USA) [NES].mgl');
    box.write(
      'mister/media/fat/_Arcade/Xevious.mra',
      mra({ setname: 'xevious', year: 1982, category: '', players: 1 }),
    );
    putGames(box, 'usb0/games/SNES', 'Pilot.sfc');
    box.write('mister/media/fat/alcove/metadata/SNES.csv', 'ROM,Year\nPilot.sfc,1990\n');
    await shows('_Years', '_1981', '_1982', '_1989', '_1990', '_1998');
    await putRecord(box.paths, 'has/NES/Genre/Cartoon', ODD_GAME);
    await shows('_Genres', '_Cartoon', '_Gallery', '_Puzzle', '_Shooter');

    await putRecord(box.paths, 'fav/SNES', 'Pilot.sfc');
    await shows('_Favorites', 'Pilot [SNES].mgl', 'Quest [PlayStation].mgl', 'Tetris 2 (USA) [NES].mgl');
    const isRead = () => readIdentities(box.paths, { sort: 'fav', collection: 'SNES' }).size > 0;
    await box.until(async () => (await list('_Favorites')) && isRead());
    fs.renameSync(`${card}/../usb0/games/SNES/Pilot.sfc`, `${card}/../usb0/games/SNES/Wings.sfc`);
    await shows('_Favorites', 'Quest [PlayStation].mgl', 'Tetris 2 (USA) [NES].mgl', 'Wings [SNES].mgl');
    assert.match(JSON.stringify(await box.json(['status'])), /the core _Console\/SNES is not installed/);
  },
  needs,
);

test(
  'a launcher starts the real file, and is recorded as a play',
  async (box) => {
    const { card, menu, list, shows } = await withMenu(box);
    const launch = misterLauncher(box);
    const played = (collection, game) => box.until(() => recentsOf(box.paths, collection)[0] === game);
    await putRecord(box.paths, 'fav/NES', ODD_GAME);
    await putRecord(box.paths, 'fav/PSX', 'Quest');

    assert.deepEqual(await launch(`${menu}/_Years/_1998/Tetris DX [Game Boy Color].mgl`), {
      core: 'GBC',
      rbf: 'Gameboy_20240101.rbf',
      delay: '2',
      type: 'f',
      index: '1',
      path: `${card}/games/GBC/Tetris DX.zip/Tetris DX (World).gbc`,
    });
    await played('GBC', 'Tetris DX.zip');
    const odd = await launch(`${menu}/_Favorites/${ODD_GAME.replace('.nes', ' [NES].mgl')}`);
    assert.equal(odd.path, `${card}/games/NES/Hacks/${ODD_GAME}`);
    await played('NES', ODD_GAME);
    const disc = await launch(`${menu}/_Favorites/Quest [PlayStation].mgl`);
    assert.deepEqual([disc.type, disc.path], ['s', `${card}/games/PSX/Quest/Quest (Disc 1).chd`]);
    await played('PSX', 'Quest');
    assert.deepEqual(await launch(`${menu}/_Two Players/Galaga.mra`), { core: 'galaga', rbf: 'galaga_20240101.rbf' });
    await played('_Arcade', 'Galaga.mra');

    const inOrder = '_Recently Played, in Order';
    const oddTitle = ODD_GAME.replace('.nes', '');
    await shows(inOrder, '_01 Galaga', '_02 Quest', `_03 ${oddTitle}`, '_04 Tetris DX');
    await launch(`${menu}/${inOrder}/_04 Tetris DX/Tetris DX [Game Boy Color].mgl`);
    await shows(inOrder, '_01 Tetris DX', '_02 Galaga', '_03 Quest', `_04 ${oddTitle}`);
    await launch(`${card}/_Arcade/_Copies/Galaga.mra`);
    await shows(inOrder, '_01 Galaga', '_02 Tetris DX', '_03 Quest', `_04 ${oddTitle}`);

    // The MiSTer lists the folder once more before it starts what was picked.
    const [picked] = await list('_Random Game');
    await list('_Random Game');
    assert.ok((await launch(`${menu}/_Random Game/${picked}`)).core);
    const seen = new Set();
    await box.until(async () => seen.add(String(await list('_Random Game'))).size === 6);
    assert.ok(![...seen].some((name) => /Dungeon|,/.test(name)));
  },
  needs,
);

test('a long list is divided by system, and then by letter', async (box) => {
  const names = Array.from({ length: 501 }, (_, at) => `${'AB'[at % 2]} ${at}.nes`);
  putGames(box, 'fat/games/NES', ...names);
  putGames(box, 'fat/games/SNES', 'Pilot.sfc');
  box.write(
    'mister/media/fat/alcove/metadata/all.csv',
    `ROM,Players\nPilot.sfc,2\n${names.map((name) => `${name},4\n`).join('')}`,
  );
  box.declare('MisterMenu', 'menu', { mount: '/media/fat/_Games' });
  await box.alcove(['apply']);
  const list = async (folder) =>
    (await fs.promises.readdir(box.path('mister/media/fat/_Games/_Two Players', folder))).sort();
  await box.until(async () => String(await list('')) === '_NES,_SNES');
  assert.deepEqual(await list('_NES'), ['_A', '_B']);
  assert.equal((await list('_NES/_A')).length, 251);
  assert.deepEqual(await list('_SNES'), ['Pilot [SNES].mgl']);
});

test('where there is no card, the menu waits and makes no folder', async (box) => {
  box.declare('MisterMenu', 'menu', {});
  const { stdout, stderr } = await box.alcove(['apply']);
  assert.match(stdout + stderr, /media\/fat is not there/);
  assert.ok(!fs.existsSync(box.path('mister/media/fat')));
});

test.run();
