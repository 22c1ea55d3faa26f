import fs from 'node:fs';
import { openAlcove } from 'alcove';
import { putGames } from '../support/board.js';
import { recentsOf } from '../support/facets.js';
import { fillCard } from '../support/games-card.js';
import { commandPipe, misterLauncher } from '../support/mister-launch.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const needs = { skip: without.programs('python3') };

test(
  '`launch` starts the one game that matches, and lists several',
  async (box) => {
    const card = await fillCard(box);
    const commands = await commandPipe(box);
    const start = misterLauncher(box);
    const started = () => start(/^load_core (\/.*)\n$/.exec(commands())[1]);

    const several = await box.alcove(['launch', 'tetris'], { code: 1 });
    assert.match(
      several.stdout,
      /^3 games match.*\n {2}NES\/Tetris \(USA\).nes\n {2}NES\/Tetris 2.*\n {2}GBC\/Tetris DX.zip\n$/,
    );
    assert.equal(
      (await box.alcove(['launch', 'usa', 'tetris', '--dry-run'])).stdout,
      'Would start Tetris (USA) [NES]\n',
    );
    assert.equal(commands(), '');
    assert.deepEqual(recentsOf(box.paths, 'NES'), []);

    assert.equal((await box.alcove(['launch', 'TETR', 'gbc'])).stdout, 'Starting Tetris DX [Game Boy Color]\n');
    const { core, path } = await started();
    assert.deepEqual([core, path], ['GBC', `${card}/games/GBC/Tetris DX.zip/Tetris DX (World).gbc`]);
    assert.deepEqual(recentsOf(box.paths, 'GBC'), ['Tetris DX.zip']);

    const { game } = await box.json(['launch', '--random', '--facet', 'genre/shooter']);
    assert.deepEqual([game.id, game.facets.Year], ['_Arcade/Galaga.mra', ['1981']]);
    assert.equal(commands(), `load_core ${card}/_Arcade/Galaga.mra\n`);

    const alcove = openAlcove(box.env);
    assert.equal((await alcove.launch(['tetris'])).matches.length, 3);
    assert.equal((await alcove.launch([], { id: 'NES/Tetris 2 (USA).nes' })).game.title, 'Tetris 2 (USA)');
    assert.equal((await started()).path, `${card}/games/NES/Tetris 2 (USA).nes`);
    await assert.rejects(alcove.launch(['zelda']), { code: 'not-found' });
  },
  needs,
);

test(
  '`launch` says why it starts nothing',
  async (box) => {
    putGames(box, 'fat/games/SNES', 'Pilot.sfc');
    const refusal = async (...args) => (await box.alcove(['launch', ...args], { code: 1 })).stderr;
    assert.match(await refusal('--favorites', '--dry-run'), /there is no favourite to start/);
    await fillCard(box);
    assert.match((await box.alcove(['launch'], { code: 2 })).stderr, /say which game/);
    assert.match(await refusal('galaga'), /only on a MiSTer/);
    await box.run('mkfifo', [`${box.mkdir('mister/dev')}/MiSTer_cmd`]);
    assert.match(await refusal('galaga'), /program does not read/);
    assert.match(await refusal('zelda'), /no game matches "zelda"/);
    assert.match(await refusal('pilot'), /_Console\/SNES is not installed/);
    assert.match(await refusal('dungeon'), /no launcher can start Dungeon/);
    assert.ok(!fs.existsSync(`${box.paths.data}/facets/own`));
  },
  needs,
);

test.run();
