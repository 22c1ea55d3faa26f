import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadCore, putGames, VIEW } from '../../test/support/board.js';
import { startWatch } from '../../test/support/machine.js';
import { plugIn } from '../../test/support/serial-device.js';
import { pssOf, switcher } from '../mister.js';

const GAMES = 2000;

export default {
  peers: { socat: 'socat' },
  async run(bench) {
    const names = Array.from({ length: GAMES }, (_, at) => `Game ${at} (USA) (En,Fr).bin`);
    for (const core of ['NES', 'SNES']) putGames(bench, `fat/games/${core}`, ...names);
    bench.declare('MisterCore', 'cores', { core: '*' });
    bench.declare('SerialLink', 'screen', { device: bench.path('device') });
    loadCore(bench, 'MENU');
    const device = await plugIn(bench);
    startWatch(bench, ['--status-file', bench.path('manifests/STATUS.txt')]);
    await bench.until(() => device.heard().includes('MENU'));

    const { next, current } = switcher(bench, ['NES', 'SNES']);
    await bench.compare({
      work: `core switch, until a view of ${GAMES} games is listed`,
      against: 'node -e 0',
      target: 8,
      ours: next,
      theirs: bench.node,
      // A person does not switch twice in a moment.
      before: () => sleep(300),
      runs: 15,
    });

    await bench.run('ls', ['-l', `mister/media/fat/games/${current()}/${VIEW}/A-Z/G`]);
    await bench.run('cat', [`mister/media/fat/games/${current()}/${names[0]}`]);
    await bench.until(() => device.heard().includes(names[0]));
    await device.say(`t\0dbput\0fav/NES\0${names[0]}\0\x04done\0dbget\0fav/NES\0\x04`);
    await bench.until(() => device.heard().includes('done'));
    const ours = bench.processes().filter((pid) => fs.readFileSync(`/proc/${pid}/comm`, 'utf8') !== 'socat\n');
    bench.report({ work: 'PSS of watch, a view and a serial link', unit: 'bytes', ours: pssOf(ours), target: 120e6 });
  },
};
