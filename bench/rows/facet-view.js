import fs from 'node:fs';
import { memoryOf } from '../memory.js';

const GAMES = 30_000;
const WORDS =
  'Super Star Space Soccer Shadow Dragon Mega Battle Ninja Racing World Tennis Quest Legend Power Final'.split(' ');
const VALUES = { Genre: 20, Year: 25, Developer: 1200, Publisher: 500, Franchise: 900, Rating: 6 };
const REGIONS = ['USA', 'Japan', 'Europe', 'USA, Europe'];

/** Every game has every facet, and one value that all share makes the largest folder there can be. */
function writeLibrary(bench) {
  const folder = bench.mkdir('games');
  const rows = [['ROM', 'System', ...Object.keys(VALUES)]];
  for (let n = 0; n < GAMES; n++) {
    const name = `${WORDS[n % 16]} ${WORDS[(n >> 4) % 16]} - Adventure ${n} (${REGIONS[n % 4]}) (En,Fr)`;
    fs.writeFileSync(`${folder}/${name}.zip`, '');
    const values = Object.entries(VALUES).map(
      ([facet, count], at) => `${facet} ${Math.floor((n * 7919) / (at + 1)) % count}`,
    );
    rows.push([`${name}.nes`, 'All', ...values]);
  }
  return bench.write('games.tsv', rows.map((row) => row.join('\t')).join('\n'));
}

export default {
  async run(bench) {
    bench.declare('FacetImport', 'data', { collection: 'games', file: writeLibrary(bench) });
    bench.declare('FacetView', 'view', {
      source: bench.path('games'),
      nameTags: true,
      mount: bench.path('games/Peek'),
    });
    await bench.alcove(['apply']);
    const { pid } = (await bench.json(['status', 'view'])).resources[0];
    const at = (folder) => bench.path('games/Peek', folder);
    const start = `~ Manage Data/${fs.readdirSync(at('~ Manage Data'))[0]}`;
    const game = `${start}/S/${fs.readdirSync(at('A-Z/S'))[0].replace('.zip', '_zip')}`;
    const folders = [
      '',
      'A-Z/S',
      'Developer',
      'Genre/Genre 1',
      'System/All',
      'System/All/~ Refine',
      'System/All/~ Refine/Developer',
    ];
    folders.push('System/All/~ Refine/Region/USA', `${start}/S`, game, `${game}/Developer`);

    // Each round sets a favourite first, so that no listing is served from the round before.
    const times = new Map(folders.map((folder) => [folder, []]));
    for (let round = 0; round < 5; round++) {
      await bench.alcove(['db', 'put', 'fav/games', `Game ${round}`]);
      for (const folder of folders) {
        const path = at(folder.replace(start, `~ Manage Data/Start ${round + 100}`));
        times.get(folder).push(await bench.time(() => void fs.readdirSync(path)));
      }
    }
    const [slowest, ours] = [...times]
      .map(([folder, all]) => [folder, all.sort((a, b) => a - b)[2]])
      .sort((a, b) => b[1] - a[1])[0];
    bench.report({
      work: `facet view of 30,000 games: slowest folder (${slowest || 'the root'})`,
      unit: 'ms',
      ours,
      target: 200,
    });

    // A mark that is saved loads the store's lock too.
    const fresh = game.replace(start, `~ Manage Data/${fs.readdirSync(at('~ Manage Data'))[0]}`);
    for (const folder of [fresh, `${fresh}/[ ] Favorite`, fresh]) fs.readdirSync(at(folder));
    if (fs.readdirSync(at('Favorites')).length !== 1) throw new Error('the favourite was not set');

    const withStats = (folder) => fs.readdirSync(at(folder)).forEach((name) => fs.statSync(at(`${folder}/${name}`)));
    bench.report({
      work: "facet view: 1,500 games, each stat'ed as by MiSTer's menu",
      unit: 'ms',
      ours: await bench.time(() => withStats('Genre/Genre 2')),
    });
    await bench.alcove(['db', 'put', 'has/games/Genre/New', fs.readdirSync(at('A-Z/S'))[0]]);
    bench.report({
      work: 'facet view: first listing after a facet changed',
      unit: 'ms',
      ours: await bench.time(() => void fs.readdirSync(at('Genre'))),
    });
    bench.report({ work: 'facet view: find over all of it', unit: 'ms', ours: await bench.time(['find', at('')]) });
    bench.report({
      work: 'facet view: worker, peak resident',
      unit: 'bytes',
      ours: memoryOf(pid, 'VmHWM'),
      target: 90e6,
    });
    bench.report({
      work: 'facet view: worker, PSS at the end',
      unit: 'bytes',
      ours: memoryOf(pid, 'Pss'),
      target: 90e6,
    });
  },
};
