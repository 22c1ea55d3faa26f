// Real metadata, with the counts that its notes give, seen through a mount.
import fs from 'node:fs';
import { join } from 'node:path';
import { SAMPLES, without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const sample = (name) => join(SAMPLES, 'mister', name);
const namesIn = (file, pattern) =>
  new Set([...fs.readFileSync(sample(file), 'utf8').matchAll(pattern)].map(([, name]) => name));
const romNames = () => namesIn('nointro-gameboy.dat', /rom \( name "([^"]+)"/g);
const options = { skip: without.samples(), timeout: 120_000 };

/** Gives the import's status, and a count of what a folder lists beside `~ Refine`. */
async function mount(box, games, source) {
  for (const game of games) fs.writeFileSync(join(box.mkdir('roms'), game), '');
  box.declare('FacetImport', 'data', { collection: 'roms', ...source });
  box.declare('FacetView', 'view', { source: box.path('roms'), mount: box.path('roms/Peek') });
  await box.alcove(['apply']);
  const expect = async (counts) => {
    const found = {};
    for (const folder of Object.keys(counts)) {
      found[folder] = (await fs.promises.readdir(box.path('roms/Peek', folder))).filter(
        (name) => name !== '~ Refine',
      ).length;
    }
    assert.deepEqual(found, counts);
  };
  const detail = await box.until(
    async () => /.* match a file.*/.exec((await box.json(['status', 'data'])).resources[0].detail)?.[0],
  );
  return { expect, detail };
}

const under = (facet, counts) =>
  Object.fromEntries(Object.entries(counts).map(([value, count]) => [`${facet}/${value}`, count]));

test(
  'the Game Boy gamelist gives its counts',
  async (box) => {
    const games = [...namesIn('gamelist-gb.xml', /<path>\.\/(.+)<\/path>/g)].map((name) =>
      name.replaceAll('&amp;', '&'),
    );
    const { expect, detail } = await mount(box, games, { file: sample('gamelist-gb.xml') });
    assert.match(detail, /^1,564 of 1,564 rows match/);
    // One game has two entries, which makes Action and Japan one fewer.
    await expect({
      Genre: 17,
      // Of 313 spellings, eight differ from another in letter case only.
      Developer: 305,
      ...under('Genre', { Action: 404, Platform: 180, Puzzle: 173, Sports: 170, 'Role-Playing': 107 }),
      ...under('Year', { 1989: 19, 1990: 165, 1992: 258 }),
      ...under('Region', { Japan: 777, USA: 516, Europe: 465 }),
      ...under('Developer', { Nintendo: 55, Konami: 53, 'Tecmo-Natsume': 3 }),
    });
    assert.ok((await box.list('roms/Peek/Publisher/Athena')).includes('Mogura de Pon! (Japan).zip'));
  },
  options,
);

test(
  "the gamelist's zips match the DAT's ROMs",
  async (box) => {
    const { detail } = await mount(box, romNames(), { file: sample('gamelist-gb.xml') });
    // 1,217 have the same stem, and six more differ only in letter case.
    assert.match(detail, /^1,223 of 1,564 rows match/);
  },
  options,
);

test(
  'the DAT gives its counts',
  async (box) => {
    const { expect, detail } = await mount(box, romNames(), { file: sample('nointro-gameboy.dat') });
    assert.match(detail, /^2,254 of 2,254 rows match/);
    await expect({
      Region: 15,
      ...under('Region', { Japan: 858, USA: 674, Europe: 603, World: 361 }),
      'A-Z/T': 152,
      'A-Z/0-9': 17,
    });
    assert.equal((await box.run('find', ['roms/Peek/Year', '-type', 'f'])).stdout.split('\n').length - 1, 60);
  },
  options,
);

test(
  "the tags in the DAT's names give their counts",
  async (box) => {
    const { expect } = await mount(box, romNames(), { namesIn: box.path('roms') });
    await expect({
      ...under('Region', { Japan: 858, USA: 674, Europe: 603, World: 361, Taiwan: 19 }),
      ...under('Tag', { 'SGB Enhanced': 431, Unl: 342, Beta: 119, Proto: 87, 'Rev 1': 71 }),
    });
  },
  options,
);

test(
  'the arcade CSV gives its counts, less its repeated rows',
  async (box) => {
    const { parse } = await import('csv-parse/sync');
    const rows = parse(fs.readFileSync(sample('ArcadeDatabase.csv')), { columns: true });
    // One of the 2,812 set names is empty, and so names no file.
    const named = rows.filter((row) => row.setname);
    const makers = (some) => new Set(some.map((row) => row.manufacturer).filter(Boolean)).size;
    assert.equal(makers(rows), 248);
    const distinct = (column, value, count) => {
      const found = rows.filter((row) => row[column] === value);
      assert.equal(found.length, count);
      return { [`${column}/${value}`]: new Set(found.map((row) => row.setname).filter(Boolean)).size };
    };
    const { expect, detail } = await mount(
      box,
      named.map((row) => `${row.setname}.zip`),
      { file: sample('ArcadeDatabase.csv') },
    );
    assert.match(detail, /^2,811 of 2,811 rows match/);
    assert.doesNotMatch(detail, /linebreak| name,/);
    await expect({
      category: 116,
      // Irem and IREM are one folder.
      manufacturer: makers(named) - 1,
      ...distinct('category', 'Fighter - Versus', 327),
      ...distinct('category', 'Shooter - Flying Vertical', 237),
      ...distinct('manufacturer', 'Capcom', 624),
      ...distinct('manufacturer', 'Konami', 278),
      ...distinct('manufacturer', 'Sega', 232),
      ...distinct('year', '1980', 240),
      ...distinct('platform', 'Capcom CPS-2', 345),
      ...distinct('rotation', 'horizontal', 1773),
    });
  },
  options,
);

test.run();
