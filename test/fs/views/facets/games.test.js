import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { putRecord, putRecords, recordPlay } from '../../../../src/store/facets/write.ts';
import { mountGames, recentsOf, storeImport } from '../../../support/facets.js';
import { MisterMenu } from '../../../support/mister-menu.js';
import { without } from '../../../support/needs.js';
import { assert, test } from '../../../support/test.js';

const cue = (...tracks) => tracks.map((track) => `FILE "${track}" BINARY\n  TRACK 01 MODE2/2352\n`).join('');
const at = async (view, ...steps) => (await MisterMenu.at(view.path)).enter(...steps);
const namesAt = async (view, ...steps) => (await at(view, ...steps)).names;
const texts = (buffers) => buffers.map(String);

test('the root has the built-in folders and a folder a facet, and games are under their letters', async (box) => {
  storeImport(box, 'list', 'nes', { 'Genre/Action': ['alpha.zip', 'Gone.nes'], 'Year/1999': ['Gone.nes'] });
  const files = [
    'alpha.nes',
    'Sub/Deep/Apex.nes',
    '1942.nes',
    'Été.nes',
    'caf\udce9.nes',
    'boot.rom',
    '.hidden',
    'art/a.png',
  ];
  const view = await mountGames(box, files, { ignore: ['art/'] });
  assert.deepEqual(await namesAt(view), [
    'A-Z',
    'Favorites',
    'Genre',
    'Recently Played',
    'Recently Played, in Order',
    '~ Manage Data',
  ]);
  assert.equal((await namesAt(view, 'A-Z')).length, 27);
  assert.deepEqual(await namesAt(view, 'A-Z', 'A'), ['alpha.nes', 'Apex.nes']);
  assert.deepEqual(await namesAt(view, 'A-Z', '0-9'), ['1942.nes', 'Été.nes']);
  assert.deepEqual(await namesAt(view, 'Genre', 'Action'), ['~ Refine', 'alpha.nes']);
  const loaded = await (await at(view, 'A-Z', 'A')).load('Apex.nes');
  assert.deepEqual([String(loaded.contents), loaded.save], ['Sub/Deep/Apex.nes', 'Apex.sav']);
  assert.equal(String((await (await at(view, 'A-Z', 'C')).load(/^caf/)).contents), 'caf\ufffd.nes');
  assert.equal((await view.status()).detail, '5 games, 1 facet, 0 favourites; 1 of 2 rows of list match a file');
  for (const path of ['Nothing', 'A-Z/B/alpha.nes', 'Genre/Quiz'])
    await box.run('test', ['!', '-e', `${view.path}/${path}`]);
  await view.reload({
    source: box.path('games/NES'),
    collection: 'NES',
    recursive: false,
    archives: false,
    ignore: [],
    refine: false,
  });
  assert.deepEqual(
    [await namesAt(view, 'A-Z', 'A'), await namesAt(view, 'Genre', 'Action')],
    [['alpha.nes'], ['alpha.nes']],
  );
});

test('a cue sheet is one game, and its tracks and companions open beside it', async (box) => {
  const view = await mountGames(
    box,
    {
      'Lunar.cue': cue('track01.BIN', 'audio/02.wav'),
      'Track01.bin': 'lunar data',
      'audio/02.wav': 'lunar music',
      'Lunar.sbi': 'sbi',
      'More/Lords.cue': cue('Track01.bin'),
      'More/Track01.bin': 'lords data',
      'More/Other.cue': cue('Other.bin'),
      'More/Other.bin': 'other data',
    },
    { collection: 'MegaCD' },
  );
  const menu = await at(view, 'A-Z', 'L');
  assert.deepEqual(menu.names, ['More', 'Lunar.cue']);
  assert.deepEqual(texts((await menu.load('Lunar.cue')).tracks), ['lunar data', 'lunar music']);
  assert.equal((await box.run('cat', [`${menu.path}/Lunar.sbi`])).stdout, 'sbi');
  assert.deepEqual(texts((await (await menu.enter('More')).load('Lords.cue')).tracks), ['lords data']);
  assert.equal((await view.status()).entries, 3);
});

test('a disc keeps the folder that its memory card is named after', async (box) => {
  const files = {
    'RPG/Saga/Saga (USA) (Disc 1).cue': cue('Saga (USA) (Disc 1).bin'),
    'RPG/Saga/Saga (USA) (Disc 1).bin': 'one',
    'RPG/Saga/Saga (USA) (Disc 2).chd': 'two',
    'RPG/Saga/cover.jpg': '',
    'RPG/Sword.chd': '',
    'RPG/Shield.chd': '',
    'Split/Disc 1/split.chd': '',
    'Split/Disc 2/split.chd': '',
    'Solo.chd': '',
  };
  storeImport(box, 'list', 'PSX', { 'Genre/RPG': ['Saga (USA) (Disc 2).cue'] });
  await putRecords(
    box.paths,
    ['Saga', 'Split', 'Sword.chd', 'Solo.chd'].map((game) => ['fav/PSX', game]),
  );
  const view = await mountGames(box, files, { collection: 'PSX' });
  assert.deepEqual(await namesAt(view, 'Favorites'), ['PSX', 'RPG', 'Saga', 'Split']);
  const cardOf = async (...steps) => (await (await at(view, ...steps.slice(0, -1))).load(steps.at(-1))).memoryCard;
  assert.equal(await cardOf('Genre', 'RPG', 'Saga', /Disc 1\).cue/), 'Saga.sav');
  assert.equal(await cardOf('Favorites', 'RPG', 'Sword.chd'), 'RPG.sav');
  assert.equal(await cardOf('Favorites', 'PSX', 'Solo.chd'), 'PSX.sav');
  assert.equal(await cardOf('Favorites', 'Split', 'Disc 2', 'split.chd'), 'Disc 2.sav');
  assert.deepEqual(await namesAt(view, 'Favorites', 'RPG'), ['Sword.chd']);
});

test('two games of one name both keep it, and each has its own marks', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'Hacks/Tetris.nes');
  storeImport(box, 'list', 'NES', { 'Year/1989': ['Tetris.nes'], 'Year/1991': ['Tetris.fds'] });
  const view = await mountGames(box, ['Tetris.nes', 'Hacks/Tetris.nes', 'Tetris.fds', 'Tetris.zip', 'Tetris.png']);
  assert.deepEqual(await namesAt(view, 'Favorites'), ['Hacks']);
  assert.equal(String((await (await at(view, 'Favorites', 'Hacks')).load('Tetris.nes')).contents), 'Hacks/Tetris.nes');
  assert.deepEqual((await namesAt(view, 'Year', '1991')).sort(), ['Tetris.fds', 'Tetris.zip', '~ Refine']);
});

test(
  'a zip of many ROMs shows its members, which read whole and at any place',
  async (box) => {
    const big = Buffer.concat(
      Array.from({ length: 100_000 }, (_none, n) =>
        createHash('sha256')
          .update(String(n >> 1))
          .digest(),
      ),
    );
    for (const [name, contents] of Object.entries({
      'Big.nes': big,
      'in/Bit.nes': 'bit',
      'readme.txt': 'hi',
      'Bone.nes': 'one',
    }))
      box.write(`loose/${name}`, contents);
    const zip = (name, ...members) =>
      box.run('zip', ['-q', `${box.mkdir('games/NES')}/${name}`, ...members], { cwd: box.path('loose') });
    await zip('pack.zip', 'Big.nes', 'in/Bit.nes', 'readme.txt');
    await zip('Bone.zip', 'Bone.nes', 'readme.txt');
    await zip('Bolted.zip', '-P', 'secret', 'Bone.nes', 'in/Bit.nes');
    const view = await mountGames(box, ['Broken.zip'], { archives: true });
    const menu = await at(view, 'A-Z', 'B');
    assert.deepEqual(menu.names, ['Big.nes', 'Bit.nes', 'Bolted.zip', 'Bone.zip', 'Broken.zip']);
    const file = await fs.promises.open(`${menu.path}/Big.nes`);
    for (const position of [3_100_000, 5, 1_500_000]) {
      assert.deepEqual(
        (await file.read(Buffer.alloc(64), 0, 64, position)).buffer,
        big.subarray(position, position + 64),
      );
    }
    await file.close();
    assert.ok((await menu.load('Big.nes')).contents.equals(big));
    assert.equal(String((await menu.load('Bit.nes')).contents), 'bit');
    await zip('pack.zip', 'Bone.nes');
    await box.until(async () => (await namesAt(view, 'A-Z', 'B')).includes('Bone.nes'));
  },
  { skip: without.programs('zip') },
);

test('every value has a folder that the menu can enter, and can be narrowed by a second facet', async (box) => {
  const values = [
    'Tecmo/Natsume',
    'Tecmo-Natsume',
    '.hack',
    '..',
    'a.ZIP b',
    `${'長'.repeat(200)}1`,
    `${'長'.repeat(201)}1`,
  ];
  const games = values.map((_value, n) => `${String(n).repeat(250)}.nes`);
  const records = values.flatMap((value, n) => [
    [`Maker/${value}`, [games[n]]],
    [`${'F'.repeat(300)}/${value}`, [games[n]]],
  ]);
  storeImport(box, 'list', 'NES', { ...Object.fromEntries(records), 'Favorites/All': games });
  const view = await mountGames(box, games);
  const labels = await namesAt(view, 'Maker');
  const reached = [];
  for (const label of labels) {
    const menu = await at(view, 'Maker', label, '~ Refine');
    assert.equal(menu.names.length, 2);
    await menu.enter(/^FFF/, /./);
    reached.push(...menu.names);
  }
  assert.deepEqual(reached.sort(), games);
  assert.deepEqual(await namesAt(view, 'Maker', 'Tecmo-Natsume (2)'), ['~ Refine', games[0]]);
  assert.deepEqual(await namesAt(view, 'Favorites (2)', 'All', '~ Refine', 'Maker', '_hack'), [games[2]]);
});

test('a game that is loaded becomes the newest recent, in an order that the menu keeps', async (box) => {
  for (const game of ['Beta.nes', 'Zelda.zip', 'Gone.nes', 'Alpha.nes']) await recordPlay(box.paths, 'NES', game, 0);
  const view = await mountGames(box, ['Alpha.nes', 'Beta.nes', 'Zelda.zip']);
  const menu = await at(view, 'Recently Played, in Order');
  assert.deepEqual(menu.names, ['01 Alpha', '02 Zelda', '03 Beta']);
  await (await menu.enter('03 Beta')).load('Beta.nes');
  await box.until(() => recentsOf(box.paths, 'NES')[0] === 'Beta.nes');
  assert.deepEqual(await box.list(menu.path), ['Beta.nes']);
  assert.deepEqual((await menu.back()).names, ['01 Beta', '02 Alpha', '03 Zelda']);
  assert.deepEqual(await namesAt(view, 'Recently Played'), ['Alpha.nes', 'Beta.nes', 'Zelda.zip']);
});

test('new games and changed records show without a remount, and an absent source keeps its games', async (box) => {
  const view = await mountGames(box, ['A (Japan).nes'], { at: 'view', nameTags: true });
  assert.deepEqual(await namesAt(view, 'Region'), ['Japan']);
  box.write('games/NES/New/B (USA) (En,De).nes');
  await box.until(async () => (await namesAt(view, 'Language')).join() === 'English,German');
  await box.alcove(['db', 'put', 'fav/nes', 'A (Japan).nes']);
  assert.deepEqual(await namesAt(view, 'Favorites'), ['A (Japan).nes']);
  storeImport(box, 'list', 'NES', { 'Year/1990': ['A (Japan).nes'] });
  assert.deepEqual(await namesAt(view, 'Year'), ['1990']);
  fs.renameSync(box.path('games'), box.path('away'));
  const status = await box.until(async () => [await view.status()].find(({ warnings }) => warnings.length > 0));
  assert.deepEqual([status.entries, status.warnings], [2, [`${box.path('games/NES')}: no such file or folder`]]);
});

test('the view follows links, but never into itself, another view or a loop', async (box) => {
  box.write('elsewhere/Far.nes', 'far');
  const other = await mountGames(box, ['Game.nes'], { at: 'games/NES/Other' });
  const links = {
    self: 'Peek',
    'Fake.nes': 'Peek/A-Z/G/Game.nes',
    twin: other.path,
    up: '..',
    loop: 'loop',
    more: '../../elsewhere',
    'Link.nes': 'Game.nes',
  };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, box.path('games/NES', name));
  await box.run('mkfifo', ['games/NES/Pipe.cue']);
  const view = await mountGames(box, []);
  const { stdout } = await box.run('find', [view.path, '-type', 'f', '-printf', '%f\n']);
  assert.deepEqual(stdout.trim().split('\n'), ['Far.nes', 'Game.nes', 'Link.nes']);
  assert.equal(String((await (await at(view, 'A-Z', 'F')).load('Far.nes')).contents), 'far');
});

test('a view can lie over its own source, and refuses writes', async (box) => {
  box.write('games/NES/Sub/Game.nes', 'game');
  fs.symlinkSync('Sub/Game.nes', box.path('games/NES/Link.nes'));
  const view = await mountGames(box, [], { at: 'games/NES', nonEmpty: true });
  assert.equal(String((await (await at(view, 'A-Z', 'L')).load('Link.nes')).contents), 'game');
  await assert.rejects(fs.promises.appendFile(`${view.path}/A-Z/G/Game.nes`, 'x'), { code: 'EROFS' });
});

test('damaged favourites cost their own folder, with a warning', async (box) => {
  await putRecord(box.paths, 'fav/NES', 'A.nes');
  for (const folder of ['own', 'spare'])
    box.write(`data/facets/${folder}/${fs.readdirSync(box.path('data/facets', folder))[0]}`, 'x');
  const view = await mountGames(box, ['A.nes']);
  assert.deepEqual([await namesAt(view, 'Favorites'), await namesAt(view, 'A-Z', 'A')], [[], ['A.nes']]);
  assert.match((await view.status()).warnings[0], /both damaged/);
});

test.run();
