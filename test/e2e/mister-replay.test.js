// Each core's real order of opens, replayed on a card that ignores letter case.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { QUIET_MS } from '../../src/mister/play-filter.ts';
import { putRecords } from '../../src/store/facets/write.ts';
import { insertCard, putGames, withoutCard } from '../support/board.js';
import { recentsOf } from '../support/facets.js';
import { startMister } from '../support/mister-program.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const onCard = { skip: withoutCard(), timeout: Number(process.env.CARD_TIMEOUT_MS ?? 120_000) };
const played = (box, core, game) => box.until(() => recentsOf(box.paths, core)[0] === game);
/** As long as a person takes to reach for the gamepad. */
const pause = () => sleep(2 * QUIET_MS);
const favour = (box, core, ...games) =>
  putRecords(
    box.paths,
    games.map((game) => [`fav/${core}`, game]),
  );

async function board(box, spec = {}, program = 'MiSTer') {
  await insertCard(box);
  box.declare('MisterCore', 'cores', { core: '*', folder: 'view', ...spec });
  const mister = startMister(box, program);
  const watches = async () =>
    (await box.alcove(['logs', 'cores'], { code: 'any' })).stdout.match(/watching for plays/g)?.length ?? 0;
  const start = async (core, { forPlays = true } = {}) => {
    const before = forPlays && (await watches());
    await mister.startCore(core);
    await box.alcove(['apply']);
    if (forPlays) await box.until(async () => (await watches()) > before);
  };
  return { mister, start };
}

test(
  'a view lives and heals though the MiSTer spells its folder another way, and a palette is no game or play',
  async (box) => {
    const { mister, start } = await board(box);
    putGames(box, 'fat/Games/Gameboy', 'kite.gb', 'kite.png', 'gamelist.xml', 'gb_bios.bin', 'Palettes/green.gbp');
    // The card forgets the spelling that made the folder, so that the MiSTer is the first to look.
    if (process.env.CARD_FS) fs.writeFileSync('/proc/sys/vm/drop_caches', '2');
    await start('GAMEBOY');
    assert.deepEqual(await mister.browse('view/A-Z/K'), ['kite.gb']);
    // vfat keeps the first spelling. NTFS takes the latest, so there the table changes as the MiSTer and Alcove take turns.
    if (process.env.CARD_FS) assert.match(box.mounts().at(-1).path, /GAMEBOY\/view$/);
    assert.deepEqual((await box.json(['apply'])).changes, []);
    const [status] = (await box.json(['status'])).resources;
    assert.match(status.detail, /^1 game,/);
    await mister.load('view/A-Z/K/kite.gb');
    await played(box, 'gameboy', 'kite.gb');

    process.kill(status.pid, 'SIGKILL');
    await box.until(() => !box.processes().includes(status.pid));
    await box.alcove(['apply']);
    assert.deepEqual(await mister.browse('view/Recently Played'), ['kite.gb']);
  },
  onCard,
);

test(
  "what a core opens after a game leaves the play alone, and the Neo Geo's browser plays nothing",
  async (box) => {
    const { mister, start } = await board(box);
    putGames(box, 'fat/games/N64', 'kart.z64', 'N64-database.txt');
    const parts = ['prom', 'srom', 'crom0', 'm1rom'].map((part) => `slug/${part}`);
    putGames(box, 'fat/games/NeoGeo', ...parts, 'turf.neo', 'romsets.xml', 'uni-bios.rom', 'sfix.sfix', '000-lo.lo');
    await start('N64');
    await mister.load('kart.z64');
    await played(box, 'n64', 'kart.z64');

    await start('NEOGEO');
    await mister.browse('view/A-Z/T');
    await pause();
    assert.deepEqual(await mister.load('view/A-Z/S/slug'), { text: 'slug/prom', save: 'slug' });
    await played(box, 'neogeo', 'slug');
    assert.deepEqual(recentsOf(box.paths, 'neogeo'), ['slug']);
    await mister.load('turf.neo');
    await played(box, 'neogeo', 'turf.neo');
  },
  onCard,
);

test(
  'a disc that is picked among the favourites has its own save and the BIOS of its region',
  async (box) => {
    const { mister, start } = await board(box);
    const loose = ['usa/sonic.chd', 'usa/sonic r.chd', 'japan/saga (disc 1).chd', 'japan/saga (disc 2).chd', 'top.chd'];
    const files = [...loose, 'japan/quest/quest.chd', 'usa/cd_bios.rom', 'japan/cd_bios.rom', 'boot.rom'];
    const names = [...loose.map((path) => path.split('/').at(-1)), 'quest'];
    for (const core of ['Saturn', 'MegaCD', 'PSX', 'CD-i']) {
      putGames(box, `fat/games/${core}`, ...files);
      await favour(box, core, ...names);
      await start(core, { forPlays: false });
      const shown = fs.readdirSync(box.path(`mister/media/fat/games/${core}/view/Favorites`), { recursive: true });
      const picks = {};
      for (const path of shown.filter((each) => each.endsWith('.chd')).sort()) {
        const { save, bios = '' } = await mister.insert(`view/Favorites/${path}`);
        picks[path.split('/').at(-1)] = `${save.toLowerCase()} ${bios}`.trim();
      }
      const byFolder = ['PSX', 'CD-i'].includes(core);
      const expected = (own, folder, bios) => `${byFolder ? folder : own} ${core === 'CD-i' ? '' : bios}`.trim();
      assert.deepEqual(picks, {
        'quest.chd': expected('quest', 'quest', 'japan/cd_bios.rom'),
        'saga (disc 1).chd': expected('saga (disc 1)', 'japan', 'japan/cd_bios.rom'),
        'saga (disc 2).chd': expected('saga (disc 1)', 'japan', 'japan/cd_bios.rom'),
        'sonic.chd': expected('sonic', 'usa', 'usa/cd_bios.rom'),
        'sonic r.chd': expected('sonic r', 'usa', 'usa/cd_bios.rom'),
        'top.chd': expected('top', core.toLowerCase(), 'boot.rom'),
      });
    }
  },
  onCard,
);

test(
  'browsing a zip is no play, and a play from a pack names the ROM, under a main program of another name',
  async (box) => {
    const { mister, start } = await board(box, {}, 'MiSTer_RA');
    box.write('mister/media/fat/MiSTer.ini', '[NES]\r\nmain=MiSTer_RA ; achievements\r\n');
    const games = putGames(box, 'fat/games/NES', 'disc.chd');
    for (const name of ['ace.nes', 'bat.nes', 'cow.nes']) box.write(`roms/${name}`, randomBytes(20_000));
    await box.run('zip', ['-q', `${games}/pack.zip`, 'ace.nes', 'bat.nes', 'cow.nes'], { cwd: box.path('roms') });
    await box.run('zip', ['-q', `${games}/one.zip`, 'ace.nes'], { cwd: box.path('roms') });
    await start('NES');
    await mister.browseZip('one.zip');
    await pause();
    await mister.browseZip('pack.zip');
    await pause();
    for (const rom of ['bat.nes', 'ace.nes']) {
      await mister.loadFromZip('pack.zip', rom);
      await played(box, 'nes', rom);
      await pause();
    }
    assert.deepEqual(await mister.browse('view/Recently Played'), ['pack.zip']);
    await mister.insert('disc.chd');
    await played(box, 'nes', 'disc.chd');
    assert.deepEqual(recentsOf(box.paths, 'nes'), ['disc.chd', 'ace.nes', 'bat.nes']);
  },
  { ...onCard, skip: onCard.skip || without.programs('zip') },
);

test(
  'a disk image is written only with `writable`, and is there when its core next starts',
  async (box) => {
    const { mister, start } = await board(box);
    const games = putGames(box, 'fat/games/AtariST', 'work.vhd', 'work.prg');
    await favour(box, 'AtariST', 'work.vhd');
    await start('AtariST', { forPlays: false });
    assert.equal(await mister.mountDisk('view/Favorites/work.vhd', 'WORK'), 'EROFS');
    assert.match(JSON.stringify(await box.json(['status'])), /needs `writable: true`/);

    box.declare('MisterCore', 'cores', { core: '*', folder: 'view', writable: true });
    await box.alcove(['apply']);
    assert.equal(await mister.mountDisk('view/Favorites/work.vhd', 'WORK'), 'written');
    assert.equal(fs.readFileSync(`${games}/work.vhd`, 'utf8'), 'WORK.vhd');
    assert.throws(() => fs.openSync(`${games}/view/A-Z/W/work.prg`, 'r+'), /EROFS|EACCES/);
    assert.throws(() => fs.unlinkSync(`${games}/view/A-Z/W/work.vhd`), /EROFS|EACCES|EPERM/);

    await box.alcove(['db', 'del', 'fav/AtariST', 'work.vhd']);
    await start('MENU', { forPlays: false });
    assert.deepEqual(await box.list(`${games}/view/Favorites`), []);
    assert.equal(await mister.startCore('AtariST'), 'WORK.vhd');
  },
  onCard,
);

test.run();
