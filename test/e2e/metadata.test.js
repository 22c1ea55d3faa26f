// Metadata with no FacetImport, and packs, from the built command.
import fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { loadCore, putGames, untilViews, VIEW, writesBelow } from '../support/board.js';
import { startWatch } from '../support/machine.js';
import { SAMPLES, without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const rom = (text) => Buffer.alloc(2048, text);
const row = (name, field, bytes) =>
  `game (\n comment "${name}"\n ${field}\n rom ( crc ${crc32(bytes).toString(16)} )\n)\n`;
const gamelist = (...games) =>
  `<gameList>${games.map(([path, fields]) => `<game><path>./${path}</path>${fields}</game>`).join('')}</gameList>`;
const gamesAt = async (box, path) => (await box.list(path).catch(() => [])).filter((name) => name !== '~ Refine');
const untilGames = (box, path, names) =>
  box.until(async () => String(await gamesAt(box, path)) === String(names), 40_000);

test(
  "a core's view finds metadata by name, checksum and title, hashes once, and then writes nothing",
  async (box) => {
    const games = putGames(box, 'fat/games/NES', 'Named (USA).nes', 'The Title [!].nes', 'Loved.nes');
    box.write(`${games}/headed.nes`, Buffer.concat([Buffer.from('NES\x1a'.padEnd(16, '\0')), rom('a')]));
    box.write('loose/x.nes', rom('b'));
    await box.run('zip', ['-qj', `${games}/zipped.zip`, 'loose/x.nes']);
    box.write(
      `${games}/gamelist.xml`,
      gamelist(['Loved.nes', '<favorite>true</favorite>'], ['Zipped Up (USA).zip', '<players>1-2</players>']),
    );
    const rows = [
      row('Named (USA)', 'genre Action', rom('n')),
      row('Headed (USA)', 'genre Maze', rom('a')),
      row('Zipped Up (USA)', 'genre Maze', rom('b')),
      row('Title, The (Japan)', 'genre Puzzle', rom('t')),
    ];
    const metadata = 'mister/media/fat/alcove/metadata';
    box.write(`${metadata}/genre/Nintendo - Nintendo Entertainment System.dat`, rows.join(''));
    box.write(`${metadata}/genre/Nintendo - Game Boy.dat`, row('Named (USA)', 'genre Wrong', rom('n')));
    box.declare('MisterCore', 'cores', { core: '*' });
    loadCore(box, 'NES');
    startWatch(box, ['--status-file', box.path('STATUS.txt')]);
    await untilViews(box, 'fat/games/NES');
    const view = `${games}/${VIEW}`;

    await untilGames(box, `${view}/Genre/Maze`, ['headed.nes', 'zipped.zip']);
    assert.deepEqual(await box.list(`${view}/Genre`), ['Action', 'Maze', 'Puzzle']);
    assert.deepEqual(await gamesAt(box, `${view}/Genre/Puzzle`), ['The Title [!].nes']);
    assert.deepEqual(await gamesAt(box, `${view}/Players/2`), ['zipped.zip']);
    assert.deepEqual(await box.list(`${view}/Favorites`), ['Loved.nes']);
    assert.match((await box.alcove(['db', 'get', 'has/NES/Genre/Maze'])).stdout, /headed\.nes/);
    await box.alcove(['db', 'del', 'fav/NES', 'Loved.nes']);
    assert.deepEqual(await box.list(`${view}/Favorites`), []);

    loadCore(box, 'MENU');
    await untilViews(box);
    const written = await writesBelow(box, 'data');
    loadCore(box, 'NES');
    await untilViews(box, 'fat/games/NES');
    await box.until(async () => /5 games found in 2 metadata files; on/.test((await box.alcove(['status'])).stdout));
    assert.deepEqual(await box.list(`${view}/Recently Played`), []);
    assert.equal(await writesBelow(box, 'data'), written);

    box.write(`${games}/gamelist.xml`, gamelist(['Elsewhere.nes', '<genre>Maze</genre>']));
    await box.until(async () => /No row of .*gamelist.xml/.test((await box.alcove(['status'])).stdout), 40_000);
    box.declare('FacetImport', 'wrong', { collection: 'NES', file: box.write('a.tsv', 'ROM\tYear\nNone.nes\t1985\n') });
    const statusText = () => fs.readFileSync(box.path('STATUS.txt'), 'utf8');
    await box.until(() => /FacetImport\/wrong: No row names a file/.test(statusText()));
    assert.match(statusText(), /something wrong[^]*No row of .*gamelist.xml/);
  },
  { timeout: 150_000 },
);

test('identical copies are one game, with the facets of all', async (box) => {
  for (const path of ['Kite.nes', 'Best/Kite.nes']) box.write(`roms/${path}`, 'kite');
  box.write('roms/Hacks/Kite.nes', 'hack');
  box.write('roms/gamelist.xml', gamelist(['Best/Kite.nes', '<genre>Maze</genre>']));
  box.declare('FacetView', 'view', { source: box.path('roms'), metadata: [box.path('roms')], mount: box.path('view') });
  await box.alcove(['apply']);
  await untilGames(box, 'view/A-Z/K', ['Hacks', 'Kite.nes']);
  assert.deepEqual(await gamesAt(box, 'view/Genre/Maze'), ['Kite.nes']);

  box.write('roms/Best/Kite.nes', 'another');
  await box.alcove(['down']);
  await box.alcove(['apply']);
  await untilGames(box, 'view/A-Z/K', ['Best', 'Hacks', 'Kite.nes']);
});

test(
  "libretro's side files and its Redump DAT describe the games, with no import",
  async (box) => {
    const libretro = join(SAMPLES, 'mister/libretro');
    const saturn = fs.readFileSync(join(libretro, 'redump/Sega - Saturn.dat'), 'utf8');
    const discs = new Set([...saturn.matchAll(/rom \( name "(.+?)(?: \(Track \d+\))?\.\w+"/g)].map(([, name]) => name));
    for (const disc of discs) box.write(`Saturn/${disc}.chd`);
    for (const name of ['10-Pin Bowling (USA).gb', '2Tax Gold (Japan).gb']) box.write(`Gameboy/${name}`);
    for (const name of ['Saturn', 'Gameboy']) {
      const spec = { source: box.path(name), metadata: [libretro], mount: box.path(`${name}-view`) };
      box.declare('FacetView', name.toLowerCase(), spec);
    }
    await box.alcove(['apply']);
    const found = `${discs.size.toLocaleString('en')} games found in 1 metadata file`;
    await box.until(async () => (await box.alcove(['status'])).stdout.includes(found), 40_000);
    await untilGames(box, 'Gameboy-view/Genre/Sports/~ Refine/Year/1999', ['10-Pin Bowling (USA).gb']);
    assert.deepEqual(await box.list('Gameboy-view/Region'), ['USA']);
  },
  { skip: without.samples() },
);

test.run();
