import fs from 'node:fs';
import { gamesIn, pathOf } from '../../../src/indexers/games/library.ts';
import { realPathIn, scanSource } from '../../../src/indexers/games/source-tree.ts';
import { launchOf, systemOfFolder } from '../../../src/indexers/games/systems.ts';
import { romAt } from '../../../src/mister/zip-reads.ts';
import { putGames } from '../../support/board.js';
import { assert, test } from '../../support/test.js';

const scan = async (source, previous) =>
  (await scanSource({ source, recursive: true, archives: false, ignore: [] }, { previous })).root;

async function gamesOf(box, folder, ...files) {
  return gamesIn(await scan(putGames(box, `fat/games/${folder}`, ...files)), [], systemOfFolder(folder));
}

test('covers, lists, palettes and firmware are no games, unless the core takes them as such', async (box) => {
  const others = [
    'media/Kite.png',
    'gamelist.xml',
    'Grey.pal',
    'boot0.rom',
    'disksys.rom',
    '[BIOS] Disk System.nes',
    'Bios/x.bin',
  ];
  const nes = await gamesOf(box, 'NES', 'Bio Senshi.nes', 'Kite.unif', ...others);
  assert.deepEqual(nes.map(pathOf), ['Bio Senshi.nes', 'Kite.unif']);
  assert.deepEqual((await gamesOf(box, 'Apple-I', 'Trek.txt', 'readme.txt')).map(pathOf), ['Trek.txt']);
  assert.deepEqual((await gamesOf(box, 'PSX', 'A.chd', 'B.chd', 'sbi.zip', 'scph1001.bin')).map(pathOf), [
    'A.chd',
    'B.chd',
  ]);
});

test('a launch names the slot, and the file or folder that the core takes', async (box) => {
  const launches = async (folder, ...files) =>
    (await gamesOf(box, folder, ...files)).map((game) => {
      const { slot, path } = launchOf(systemOfFolder(folder), game, 'in.gg');
      return `${slot.type}${slot.index} ${path}`;
    });
  assert.deepEqual(await launches('SMS', 'A.sms', 'B.zip'), ['f1 A.sms', 'f2 B.zip/in.gg']);
  assert.deepEqual(await launches('PSX', 'G/G (Disc 2).chd', 'G/G (Disc 1).chd'), ['s1 G/G (Disc 1).chd']);
  assert.deepEqual(await launches('NEOGEO', 'a.zip', 'b/201-p1.p1', 'b/201-c1.c1'), ['f1 a.zip', 'f1 b']);
});

test("links are followed though the card's driver lists them as plain files", async (box) => {
  const source = putGames(box, 'fat/games/NES', 'A.nes');
  const target = box.write('elsewhere/B.nes');
  box.write('more/C.nes');
  fs.symlinkSync(target, `${source}/B.nes`);
  fs.symlinkSync(box.path('more'), `${source}/More`);
  const { readdir } = fs.promises;
  const asOnCard = (entry) =>
    entry.isSymbolicLink() ? Object.assign(entry, { isFile: () => true, isSymbolicLink: () => false }) : entry;
  fs.promises.readdir = async (...args) => (await readdir(...args)).map(asOnCard);
  box.finally(() => (fs.promises.readdir = readdir));
  const first = await scan(source);
  box.write(`${source}/D.nes`);
  for (const root of [first, await scan(source, first)]) {
    assert.equal(realPathIn(root, 'B.nes'), target);
    assert.equal(pathOf(gamesIn(root, []).at(-1)), 'More/C.nes');
  }
});

test('a read of a zip names its ROM despite the read-ahead, and is not guessed among tiny ones', () => {
  const pack = (size) => [0, 1, 2].map((at) => ({ path: `${at}`, offset: at * (size + 31), compressedSize: size }));
  assert.equal(romAt(pack(10_000), [12_288]).path, '0');
  assert.equal(romAt(pack(10_000), [12_288, 16_384]).path, '1');
  assert.equal(romAt(pack(1000), [4096]), undefined);
});

test.run();
