import fs from 'node:fs';
import { putGames, views } from '../../test/support/board.js';
import { startWatch } from '../../test/support/machine.js';
import { memoryOf } from '../memory.js';
import { switcher } from '../mister.js';

const SWITCHES = 1000;
/** V8 sizes its heap during the first passes. */
const WARM_UP = 200;

export default {
  optional: true,
  async run(bench) {
    for (const core of ['NES', 'SNES']) putGames(bench, `fat/games/${core}`, 'Game.bin');
    bench.declare('MisterCore', 'cores', { core: '*' });
    const { pid } = startWatch(bench);
    const { next } = switcher(bench, ['NES', 'SNES']);

    /** The least of each figure over some switches, since memory rises and falls with each collection. */
    const lowestIn = async (switches) => {
      const lowest = {};
      for (let done = 0; done < switches; done++) {
        await next();
        const now = {
          memory: memoryOf(pid, 'RssAnon'),
          descriptors: fs.readdirSync(`/proc/${pid}/fd`).length,
          processes: bench.processes().length,
          mounts: views(bench).length,
        };
        for (const [name, value] of Object.entries(now)) lowest[name] = Math.min(value, lowest[name] ?? Infinity);
      }
      return lowest;
    };
    await lowestIn(WARM_UP / 2);
    const early = await lowestIn(WARM_UP / 2);
    await lowestIn(SWITCHES - WARM_UP / 2);
    const late = await lowestIn(WARM_UP / 2);
    for (const name of ['descriptors', 'processes', 'mounts']) {
      if (late[name] > early[name]) throw new Error(`${name} grew from ${early[name]} to ${late[name]}`);
    }
    bench.report({
      work: `watch's memory after ${SWITCHES} core switches`,
      against: 'before them',
      unit: 'bytes',
      ours: late.memory,
      theirs: early.memory,
      target: 1.1,
    });
  },
};
