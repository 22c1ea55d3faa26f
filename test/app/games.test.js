import { setTimeout as sleep } from 'node:timers/promises';
import { GAME_OPERATIONS } from '../../src/app/games/operations.ts';
import { QUIET_MS } from '../../src/mister/play-filter.ts';
import { recordPlay } from '../../src/store/facets/write.ts';
import { loadCore, putGames } from '../support/board.js';
import { contextOf } from '../support/context.js';
import { recentsOf } from '../support/facets.js';
import { fillCard } from '../support/games-card.js';
import { commandPipe } from '../support/mister-launch.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const needs = { skip: without.programs('python3') };

function call(box, name, args = [], options = {}) {
  return GAME_OPERATIONS[name].run({ args, ...options }, contextOf(box));
}

test(
  'games are searched across systems by words and facets, marked, started, and named while they run',
  async (box) => {
    await fillCard(box);
    const search = (words, options) => call(box, 'searchGames', words, options);
    const titles = async (words, options) => (await search(words, options)).games.map(({ title }) => title);
    const countsOf = ({ facets }, name) => facets.find((facet) => facet.name === name).values.map(Object.values);

    const page = await search(['tetris'], { offset: 1, limit: 1 });
    assert.deepEqual([page.total, page.games.map(({ id }) => id)], [3, ['NES/Tetris 2 (USA).nes']]);
    assert.deepEqual(countsOf(page, 'Genre'), [['Puzzle', 3]]);
    const narrowed = await search([], { facet: ['System/NES', 'Genre/PUZZLE'] });
    assert.equal(narrowed.total, 2);
    assert.deepEqual(countsOf(narrowed, 'System').flat(), ['NES', 2, 'Game Boy Color', 1]);
    assert.deepEqual(await titles([], { facet: ['Year/1981', 'Year/1998'] }), ['Galaga', 'Tetris DX']);
    assert.equal((await titles(['jerry', 'es'])).length, 1);
    assert.deepEqual(await titles(['.*']), []);
    assert.equal((await search(['dungeon'])).games[0].canLaunch, false);

    await call(box, 'setFavorite', ['PSX/Quest'], { on: true });
    assert.deepEqual(await titles([], { favorites: true }), ['Quest', 'Tetris 2 (USA)']);
    await call(box, 'setFavorite', ['NES/Tetris 2 (USA).nes'], { on: false });
    assert.deepEqual(await titles([], { favorites: true }), ['Quest']);
    await assert.rejects(call(box, 'setFavorite', ['NES/../GBC/readme.txt']), { code: 'not-found' });

    await commandPipe(box);
    loadCore(box, 'MENU');
    await call(box, 'launch', [], { id: '_Arcade/Galaga.mra' });
    assert.deepEqual(await call(box, 'playing'), { isMister: true, core: 'MENU' });
    loadCore(box, 'galaga');
    assert.equal((await call(box, 'playing')).game.title, 'Galaga');

    // After a boot with no network, the clock says 1970.
    await recordPlay(box.paths, 'PSX', 'Quest', 5000);
    assert.deepEqual(await titles([], { recent: true }), ['Quest', 'Galaga']);
    await recordPlay(box.paths, '_Arcade', 'Galaga.mra', 6000);
    assert.deepEqual(await titles([], { recent: true }), ['Galaga', 'Quest']);
  },
  needs,
);

test(
  "a zip that is read for its launcher is not taken for a play by the loaded core's view",
  async (box) => {
    await fillCard(box);
    box.declare('MisterCore', 'cores', { core: '*' });
    loadCore(box, 'GBC', 'GAMEBOY');
    await box.alcove(['apply']);
    await box.until(async () => (await box.alcove(['logs', 'cores'])).stdout.includes('watching for plays'));
    await call(box, 'launch', ['dx'], { dryRun: true });
    // Nothing shows when the view has decided that an open was no play.
    await sleep(3 * QUIET_MS);
    assert.deepEqual(recentsOf(box.paths, 'GBC'), []);
  },
  { skip: needs.skip || without.addon() },
);

test('games are listed with their numbers in order', async (box) => {
  putGames(box, 'fat/games/NES', 'Game 10.nes', 'game 3.nes', 'Game 2.nes', 'Game.nes');
  putGames(box, 'fat/games/SNES', 'Game 9.sfc');
  const { games } = await call(box, 'searchGames');
  assert.deepEqual(
    games.map(({ title }) => title),
    ['Game', 'Game 2', 'game 3', 'Game 9', 'Game 10'],
  );
});

test.run();
