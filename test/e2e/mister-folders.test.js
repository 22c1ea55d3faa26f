import fs from 'node:fs';
import { join } from 'node:path';
import { loadCore, putGames, VIEW } from '../support/board.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

test('a view of the arcade has only folders that the main menu lists, and only its games', async (box) => {
  const arcade = putGames(box, 'fat/_Arcade', 'Ace.mra', '_alternatives/_Ace/Ace (Japan).mra', 'cores/Ace_2024.rbf');
  box.declare('MisterCore', 'arcade', { core: '_Arcade', when: 'always' });
  await box.alcove(['apply']);
  const view = `${arcade}/_${VIEW}`;
  const top = await box.list(view);
  assert.ok(top.includes('_Favorites') && top.every((name) => name.startsWith('_')), String(top));
  assert.deepEqual((await box.list(`${view}/_A-Z/_A`)).sort(), ['Ace (Japan).mra', 'Ace.mra']);
  assert.deepEqual(await fs.promises.readdir(`${view}/_~ Manage Data`), ['_Start 1']);
  assert.equal((await box.run('cat', [`${view}/_A-Z/_A/Ace.mra`])).stdout, 'Ace.mra');
});

test("other tools' indexers find a view marked or empty", async (box) => {
  const games = putGames(box, 'fat/games/NES', 'A.nes');
  box.declare('MisterCore', 'nes', { core: 'NES' });
  loadCore(box, 'NES');
  await box.alcove(['apply']);
  await box.run('test', ['-f', `${games}/${VIEW}/.zaparooignore`]);
  const found = async (title) => {
    const script = `process.title = '${title}'; console.log(fs.readdirSync(process.argv[1]).length)`;
    return Number((await box.run(process.execPath, ['-e', script, `${games}/${VIEW}`])).stdout);
  };
  assert.equal(await found('search.sh'), 0);
  assert.ok((await found('MiSTer')) > 0);
});

test('STATUS.txt names a mistyped core, and not one that is merely not loaded', async (box) => {
  putGames(box, 'fat/games/Homemade', 'A.bin');
  for (const core of ['SNES', 'Homemade', 'Satrun', 'TurboGrafx16'])
    box.declare('MisterCore', core.toLowerCase(), { core });
  loadCore(box, 'MENU');
  const file = box.path('manifests/STATUS.txt');
  box.start(process.execPath, [ALCOVE, 'watch', '--status-file', file]);
  await box.until(() => fs.existsSync(file));
  assert.deepEqual(fs.readFileSync(file, 'utf8').trim().split('\r\n\r\n'), [
    'Alcove found something wrong:',
    'MisterCore/satrun: no core or games folder is called "Satrun". Did you mean "Saturn"?',
    'MisterCore/turbografx16: no core or games folder is called "TurboGrafx16". Did you mean "TGFX16"?',
  ]);
});

test(
  "the service leaves the CPU that the MiSTer's scripts inherit",
  async (box) => {
    const node = box.write(
      'node',
      '#!/bin/sh\ngrep Cpus_allowed_list /proc/self/status >"$0.new"\nmv "$0.new" "$0.cpus"\nexec sleep 60\n',
    );
    fs.chmodSync(node, 0o755);
    const service = join(import.meta.dirname, '../../init/S99alcove');
    box.start('taskset', ['-c', '1', 'sh', service, 'supervise'], { env: { ALCOVE_NODE: node } });
    await box.until(() => fs.existsSync(`${node}.cpus`));
    assert.match(fs.readFileSync(`${node}.cpus`, 'utf8'), /:\s0\n/);
  },
  {
    skip:
      without.programs('taskset') ||
      (!/_list:\s0-/.test(fs.readFileSync('/proc/self/status', 'utf8').match(/Cpus_allowed_list.*/)[0]) &&
        'needs CPUs 0 and 1'),
  },
);

test.run();
