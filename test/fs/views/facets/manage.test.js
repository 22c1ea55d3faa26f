import fs from 'node:fs';
import fc from 'fast-check';
import { Visits } from '../../../../src/fs/views/facets/visits.ts';
import { valuesOf } from '../../../../src/store/facets/read.ts';
import { putRecord, recordPlay } from '../../../../src/store/facets/write.ts';
import { mountGames, recentsOf, storeImport, storeState } from '../../../support/facets.js';
import { flipMark, MisterMenu } from '../../../support/mister-menu.js';
import { without } from '../../../support/needs.js';
import { assert, test } from '../../../support/test.js';

const GAMES = ['Alpha (USA).zip', 'Apex (Japan).nes', 'Beta (USA).nes'];

async function mountMarked(box, spec) {
  storeImport(box, 'list', 'NES', {
    'Genre/Action': ['Alpha (USA).nes', GAMES[1]],
    'Genre/Quiz': [GAMES[2]],
    'Year/1990': GAMES,
  });
  await putRecord(box.paths, 'fav/NES', 'Beta (USA).fds');
  await recordPlay(box.paths, 'NES', GAMES[1]);
  return mountGames(box, GAMES, spec);
}

test('a gamepad sets and clears a favourite by entering the mark and going back', async (box) => {
  const menu = await MisterMenu.at((await mountMarked(box)).path);
  assert.ok((await flipMark(menu, GAMES[0], ['[ ] Favorite'])).includes('[X] Favorite'));
  await menu.enter('~ Manage Data', /^Start/, '# Favorites', GAMES[2], '[X] Favorite');
  assert.ok((await menu.back()).names.includes('[ ] Favorite'));
  assert.deepEqual(valuesOf(box.paths, 'fav/NES'), [GAMES[0]]);
  await menu.back(4);
  assert.deepEqual((await menu.enter('Favorites')).names, [GAMES[0]]);
});

test('a value is given, or taken off for good, whether an import or a name gave it', async (box) => {
  const view = await mountMarked(box, { nameTags: true });
  const menu = await MisterMenu.at(view.path);
  await flipMark(menu, GAMES[0], ['Genre', '[ ] Quiz']);
  await flipMark(menu, GAMES[0], ['Genre', '[X] Action']);
  await flipMark(menu, GAMES[0], ['Region', '[X] USA']);
  storeImport(box, 'list', 'NES', { 'Genre/Action': GAMES });
  assert.deepEqual(await box.list(`${view.path}/Genre/Quiz`), [GAMES[0], '~ Refine']);
  assert.deepEqual(await box.list(`${view.path}/Genre/Action`), [GAMES[1], GAMES[2], '~ Refine']);
  assert.deepEqual(await box.list(`${view.path}/Region/USA`), [GAMES[2], '~ Refine']);
  assert.ok((await flipMark(menu, GAMES[0], ['Region', '[ ] USA'])).includes('[X] USA'));
});

test('a mark that was cancelled says so, and is not saved', async (box) => {
  const menu = await MisterMenu.at((await mountGames(box, GAMES)).path);
  await menu.enter('~ Manage Data', /^Start/, 'A', GAMES[1], '[ ] Favorite', /enter to cancel/);
  assert.deepEqual((await menu.back()).names, ['~ Cancelled, go back']);
  assert.ok((await menu.back()).names.includes('[ ] Favorite'));
  assert.deepEqual(valuesOf(box.paths, 'fav/NES'), []);
});

test('a mark that can not be saved says so', async (box) => {
  const view = await mountGames(box, GAMES);
  box.write('data/facets');
  const names = await flipMark(await MisterMenu.at(view.path), GAMES[0], ['[ ] Favorite']);
  assert.ok(names.includes('[ ] Favorite') && names.includes('~ Not saved, see the log'));
});

test(
  'no walk changes a record, whether or not it follows links, alone or with others',
  async (box) => {
    const view = await mountMarked(box);
    const before = storeState(box);
    const walks = (root, n) => [
      ['find', root],
      ['find', '-L', root],
      ['find', '-L', root, '-depth', '-empty'],
      ['find', '-L', root, '-maxdepth', '5'],
      ['find', '-L', root, '-depth', '-type', 'd', '-exec', 'ls', '{}', '+'],
      ['du', '-a', root],
      ['du', '-aL', root],
      ['ls', '-lRL', root],
      ['rsync', '-a', root, `copy-a${n}`],
      ['rsync', '-rL', root, `copy-b${n}`],
      ['cp', '-r', root, `copy-c${n}`],
      ['cp', '-rL', root, `copy-d${n}`],
      ['tar', '-cf', `a${n}.tar`, root],
      ['tar', '-chf', `b${n}.tar`, root],
      ['grep', '-r', '-L', 'nothing', root],
      ['grep', '-R', '-L', 'nothing', root],
    ];
    const walk = async ([program, ...args]) => {
      const { code, stderr } = await box.run(program, args, { code: 'any' });
      assert.ok(code === 0 || (program === 'grep' && code === 1), `${program} ${args}: ${stderr}`);
    };
    for (const command of walks(`${view.path}/`, 1)) await walk(command);
    await Promise.all([...walks(`${view.path}/`, 2), ...walks(`${view.path}/~ Manage Data/`, 3)].map(walk));
    assert.match((await box.run('find', [`${view.path}/~ Manage Data/`])).stdout, /\] Favorite\/~ Go back to save/);
    // A view that stops decides about an open that is still waiting.
    await view.stop();
    await box.until(() => box.processes().length === 0);
    assert.deepEqual(storeState(box), before);
    assert.deepEqual(recentsOf(box.paths, 'NES'), [GAMES[1]]);
  },
  { skip: without.programs('rsync') },
);

test('a crawler that goes back as a gamepad does changes nothing either, and soon ends', async (box) => {
  const view = await mountMarked(box);
  const before = storeState(box);
  let listed = 0;
  const crawl = async (path) => {
    for (const name of await fs.promises.readdir(path)) {
      listed++;
      await crawl(`${path}/${name}`);
      await fs.promises.readdir(path);
    }
  };
  await crawl(`${view.path}/~ Manage Data`);
  assert.ok(listed > 20 && listed < 80, `${listed} folders`);
  assert.deepEqual(storeState(box), before);
});

test('a quick copy or search of a folder with one game is not a play', async (box) => {
  for (const [program, ...args] of [
    ['cp', '-r', '-t', box.mkdir('copy')],
    ['tar', '-cf', box.path('copy.tar')],
    ['grep', '-r', 'Beta'],
  ]) {
    const view = await mountGames(box, GAMES, { at: `views/${program}` });
    await box.run(program, [...args, `${view.path}/A-Z/B`]);
    // A view that stops decides at once about the last open.
    await view.stop();
    await box.until(() => box.processes().length === 0);
    assert.deepEqual(recentsOf(box.paths, 'NES'), [], program);
  }
});

test('a slow copy of one game is not a play', async (box) => {
  const view = await mountGames(box, { 'Big.chd': Buffer.alloc(4_000_000) });
  const copier = box.start('tar', ['-cf', '-', `${view.path}/A-Z/B`]);
  copier.stdout.pause();
  const holds = () =>
    fs
      .readdirSync(`/proc/${copier.pid}/fd`)
      .some((fd) => fs.readlinkSync(`/proc/${copier.pid}/fd/${fd}`).endsWith('Big.chd'));
  await box.until(holds);
  await view.reload();
  copier.stdout.resume();
  await copier.done;
  await view.stop();
  await box.until(() => box.processes().length === 0);
  assert.deepEqual(recentsOf(box.paths, 'NES'), []);
});

test('in any order, to any depth, and listing folders twice, a walk never returns from a mark', () => {
  const children = (path) =>
    path.endsWith('mark')
      ? ['cancel']
      : ({ 1: ['game', 'other'], 2: ['mark', 'hint', 'facet'] }[path.split('/').length] ??
        (path.endsWith('facet') ? ['mark', 'hint'] : []));
  const isSafe = (order, depth, twice, after, rounds) => {
    const visits = new Visits();
    const list = (path) => {
      const move = visits.list(1, path, path.endsWith('cancel'));
      assert.ok(move.is !== 'return' || !move.from.endsWith('mark'), `${move.from} was saved`);
    };
    const walk = (path, left) => {
      for (let times = twice ? 2 : 1; times > 0; times--) list(path);
      const names = children(path).sort((a, b) => order.indexOf(a) - order.indexOf(b));
      if (left > 0) for (const name of names) walk(`${path}/${name}`, left - 1);
      if (after) list(path);
    };
    for (const root of rounds) walk(root, depth);
  };
  const order = fc.shuffledSubarray(['game', 'other', 'mark', 'hint', 'facet'], { minLength: 5 });
  const roots = fc.array(fc.constantFrom('start', 'start/game', 'start/game/facet'), { minLength: 1, maxLength: 3 });
  fc.assert(fc.property(order, fc.nat(5), fc.boolean(), fc.boolean(), roots, isSafe), { seed: 1, numRuns: 2000 });
});

test.run();
