import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { putRecords, recordPlay } from '../../src/store/facets/write.ts';
import { commandOf, loadCore, VIEW } from '../../test/support/board.js';
import { mra } from '../../test/support/games-card.js';
import { startWatch } from '../../test/support/machine.js';
import { commandPipe } from '../../test/support/mister-launch.js';
import { plugIn } from '../../test/support/serial-device.js';
import { memoryOf } from '../memory.js';
import { pssOf } from '../mister.js';

const GAMES_EACH = 1500;
const FAVORITES_EACH = 25;
const SYSTEMS = Object.entries({
  ...{ NES: 'nes', SNES: 'sfc', N64: 'z64', GAMEBOY: 'gb', GBC: 'gbc', GBA: 'zip', SMS: 'sms', GameGear: 'gg' },
  ...{ MegaDrive: 'md', S32X: '32x', MegaCD: 'chd', Saturn: 'chd', PSX: 'chd', TGFX16: 'pce', NEOGEO: 'neo' },
  ...{ Atari2600: 'a26', AtariLynx: 'lnx', C64: 'd64', Amiga: 'adf', _Arcade: 'mra' },
});
const WORDS = 'Super Star Space Soccer Dragon Mega Battle Ninja Racing World Tennis Quest Legend Power Final'.split(
  ' ',
);
const PATIENCE_MS = 600_000;

/** Every game has metadata. The favourites and the arcade's two-player games are lists of the greatest length, 500. */
async function fillCard(bench) {
  const card = bench.mkdir('mister/media/fat');
  for (const [system, extension] of SYSTEMS) {
    const isArcade = extension === 'mra';
    const folder = bench.mkdir(`${card}/${isArcade ? '' : 'games/'}${system}`);
    const rows = [['ROM', 'Genre', 'Year', 'Players', 'Developer', 'Publisher']];
    for (let n = 0; n < GAMES_EACH; n++) {
      const name = `${WORDS[n % 15]} ${WORDS[(n >> 4) % 15]} - Adventure ${n} (USA) (En,Fr).${extension}`;
      const [category, year, players] = [
        `Genre ${n % 40}`,
        1975 + (n % 31),
        n % 3 === 0 || (!isArcade && n % 2) ? 2 : 1,
      ];
      fs.writeFileSync(`${folder}/${name}`, isArcade ? mra({ setname: `set${n}`, year, category, players }) : '');
      rows.push([name, category, year, players, `Developer ${n % 300}`, `Publisher ${n % 120}`]);
    }
    if (!isArcade) bench.write(`${card}/alcove/metadata/${system}.tsv`, rows.map((row) => row.join('\t')).join('\n'));
    const marked = rows.slice(1, 1 + FAVORITES_EACH).map(([name]) => name);
    await putRecords(
      bench.paths,
      marked.map((name) => [`fav/${system}`, name]),
    );
    for (const name of marked.slice(0, 3)) await recordPlay(bench.paths, system, name);
  }
  bench.write(`${card}/_Console/NES_20240101.rbf`);
  return card;
}

/** As the MiSTer lists a folder: every file is stat'ed. */
function listWithStats(folder) {
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  if (entries.length === 0) throw new Error(`${folder} is empty`);
  for (const entry of entries) if (entry.isFile()) fs.statSync(`${folder}/${entry.name}`);
  return entries;
}

/** In milliseconds: the processor time of this process and of the worker. Unlike the clock, a busy machine hardly changes it. */
function cpuTime(worker) {
  const threads = fs.readdirSync(`/proc/${worker}/task`);
  const nanoseconds = threads.map((id) => parseInt(fs.readFileSync(`/proc/${worker}/task/${id}/schedstat`, 'utf8')));
  const { user, system } = process.cpuUsage();
  return nanoseconds.reduce((sum, each) => sum + each) / 1e6 + (user + system) / 1e3;
}

/** Lists a folder, and below it the first and the last folder at each level. Adds each one's times to `times`. */
function walk(menu, folder, times, worker) {
  const [cpuBefore, started] = [cpuTime(worker), performance.now()];
  const entries = listWithStats(`${menu}/${folder}`);
  const taken = { wall: performance.now() - started, cpu: cpuTime(worker) - cpuBefore };
  times.set(folder, [...(times.get(folder) ?? []), taken]);
  const inner = entries.filter((entry) => entry.isDirectory()).map(({ name }) => `${folder}/${name}`);
  const next = folder === '' ? inner : new Set([...inner.slice(0, 1), ...inner.slice(-1)]);
  for (const path of next) walk(menu, path, times, worker);
}

/** The folder with the highest median of five, and that median. */
function slowestBy(clock, times) {
  const medianOf = (all) => all.map((taken) => taken[clock]).sort((a, b) => a - b)[2];
  return Array.from(times, ([folder, all]) => [folder || '/', medianOf(all)]).sort((a, b) => b[1] - a[1])[0];
}

export default {
  peers: { socat: 'socat' },
  async run(bench) {
    const card = await fillCard(bench);
    const menu = `${card}/_Alcove`;
    bench.declare('MisterCore', 'cores', { core: '*' });
    bench.declare('MisterMenu', 'menu', {});
    bench.declare('SerialLink', 'screen', { device: bench.path('device') });
    loadCore(bench, 'MENU');
    const device = await plugIn(bench);
    const ours = () => bench.processes().filter((pid) => !/^socat|^$/.test(commandOf(pid)));
    const running = (program) => ours().find((pid) => commandOf(pid).includes(program));

    const firstScan = await bench.time(async () => {
      startWatch(bench, ['--status-file', bench.path('manifests/STATUS.txt')]);
      await bench.until(() => running('make-game-tables'), PATIENCE_MS);
      for (let pid; (pid = running('make-game-tables'));) while (commandOf(pid)) await sleep(100);
    });
    bench.report({
      work: 'menu of 30,000 games: first scan, with matching their metadata',
      unit: 'ms',
      ours: firstScan,
    });
    const { detail } = (await bench.json(['status', 'menu'])).resources[0];
    if (!JSON.stringify(detail).includes('30,000 games of 20 systems')) throw new Error(`the menu has ${detail}`);

    loadCore(bench, 'NES');
    const view = `${card}/games/NES/${VIEW}`;
    await bench.until(() => fs.existsSync(`${view}/A-Z`), PATIENCE_MS);
    const [game] = listWithStats(`${view}/A-Z/S`);
    await bench.run('cat', [`${card}/games/NES/${game.name}`]);
    await bench.until(() => device.heard().includes(game.name));

    const times = new Map();
    for (let round = 0; round < 5; round++) {
      // The kernel forgets what it was told, and the next listing looks at the games folders again.
      await sleep(1000);
      walk(menu, '', times, running('mister-menu.cjs'));
    }
    const [slowest, median] = slowestBy('wall', times);
    const work = `menu of 30,000 games: slowest of ${times.size} folders, with a stat of each file (${slowest})`;
    bench.report({ work, unit: 'ms', ours: median, target: 200 });
    const [costliest, cpu] = slowestBy('cpu', times);
    bench.report({ work: `menu: most processor time for a folder (${costliest})`, unit: 'ms', ours: cpu });
    bench.report({
      work: 'PSS of watch, a view, the menu and a serial link',
      unit: 'bytes',
      ours: pssOf(ours()),
      target: 150e6,
    });
    bench.report({
      work: 'menu: worker, peak resident',
      unit: 'bytes',
      ours: memoryOf(running('mister-menu.cjs'), 'VmHWM'),
    });

    await commandPipe(bench);
    const launch = bench.command('launch', 'nes', 'adventure', '1499');
    bench.report({ work: 'launch by words, among 30,000 games', unit: 'ms', ours: await bench.time(launch) });
  },
};
