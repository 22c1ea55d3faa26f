import fs from 'node:fs';
import fc from 'fast-check';
import { removeImport } from '../../../src/store/facets/imports.ts';
import { facetsStamp, hasRecord, keysOf, recordsUnder, valuesOf } from '../../../src/store/facets/read.ts';
import { selectByFacet } from '../../../src/store/facets/select.ts';
import { NameTable } from '../../../src/store/facets/table.ts';
import {
  deleteRecord,
  deleteUnder,
  putRecord,
  putRecords,
  recordPlay,
  restoreUnder,
} from '../../../src/store/facets/write.ts';
import { recentsOf, storeImport, storeState } from '../../support/facets.js';
import { assert, test } from '../../support/test.js';

test('a collection is one whatever its letter case, and the rest of a key is not', async ({ paths }) => {
  await putRecords(paths, [
    ['has/GameBoy/Maker/THQ', 'a'],
    ['has/GAMEBOY/Maker/Thq', 'b'],
    ['any key', 'caf\udce9\n'],
  ]);
  assert.deepEqual(valuesOf(paths, 'has/gameboy/Maker/THQ'), ['a']);
  assert.deepEqual(
    [...recordsUnder(paths, 'has/GAME')].map(([key]) => key),
    ['has/GameBoy/Maker/THQ', 'has/GameBoy/Maker/Thq'],
  );
  assert.deepEqual(valuesOf(paths, 'any key'), ['caf\udce9\n']);
});

test('reads, and writes that change nothing, leave the disk alone', async (box) => {
  const { paths } = box;
  assert.deepEqual([...recordsUnder(paths)], []);
  assert.equal(await deleteRecord(paths, 'fav/NES'), false);
  assert.equal(fs.existsSync(paths.data), false);
  await putRecord(paths, 'fav/NES', 'A.nes');
  await recordPlay(paths, 'NES', 'A.nes');
  const before = storeState(box);
  const changes = [
    await putRecord(paths, 'fav/nes', 'A.nes'),
    await recordPlay(paths, 'NES', 'A.nes'),
    await deleteRecord(paths, 'fav/NES', 'B.nes'),
    await deleteUnder(paths, 'has/'),
  ];
  assert.deepEqual(changes, [false, false, false, false]);
  assert.deepEqual(keysOf(paths, 'A.nes'), ['fav/NES']);
  assert.deepEqual(storeState(box), before);
});

test('recents keep the last 20 in order while the clock jumps about', async ({ paths }) => {
  const clocks = [1.7e12, 42_000, 0, 1.6e12, 9e15, -5, 1.7e12];
  const games = Array.from({ length: 24 }, (_none, at) => `Game ${at % 22}.nes`);
  for (const [at, game] of games.entries()) await recordPlay(paths, 'NES', game, clocks[at % clocks.length]);
  assert.deepEqual(recentsOf(paths, 'NES'), games.toReversed().slice(0, 20));
});

test("Peek's recents keep their order and their letters, and a bare name is a play", async ({ paths }) => {
  await putRecords(paths, [
    ['rec/NES', 'ppppppnfTwo.nes'],
    ['rec/NES', 'kabbjjppOne.nes'],
  ]);
  await putRecords(paths, [['rec/NES', 'bombjack.zip']], 0);
  assert.deepEqual(valuesOf(paths, 'rec/NES'), ['kabbjjpobombjack.zip', 'kabbjjppOne.nes', 'ppppppnfTwo.nes']);
  await deleteRecord(paths, 'rec/NES', 'One.nes');
  assert.deepEqual(recentsOf(paths, 'NES'), ['bombjack.zip', 'Two.nes']);
});

test('twelve processes that write at once lose nothing', async (box) => {
  const games = Array.from({ length: 12 }, (_none, at) => `Game ${at + 10}.nes`);
  await Promise.all(games.map((game) => box.alcove(['db', 'put', 'fav/NES', game])));
  assert.deepEqual(valuesOf(box.paths, 'fav/NES'), games);
});

test('an imported value that was taken off stays off, under another extension too, until it is restored', async (box) => {
  const { paths } = box;
  const key = 'has/GB/Genre/Action';
  storeImport(box, 'list', 'gb', { 'Genre/Action': ['A.gb', 'B.gb'] });
  assert.equal(hasRecord(paths, key, 'a.zip'), true);
  storeImport(box, 'pasted', 'gb', { 'Year/1990': ['Poke\u0301\u00a0Two.gb'] });
  assert.deepEqual(keysOf(paths, 'Poké Two.zip'), ['has/gb/Year/1990']);
  await deleteRecord(paths, key, 'A.zip');
  storeImport(box, 'list', 'gb', { 'Genre/Action': ['A.7z', 'B.7z'] });
  assert.deepEqual(valuesOf(paths, key), ['B.7z']);
  await restoreUnder(paths, 'has/');
  assert.deepEqual(valuesOf(paths, key), ['A.7z', 'B.7z']);
});

test('records put by hand outlive an import, and imports leave each other alone', async (box) => {
  storeImport(box, 'one', 'GB', { 'Year/1990': ['A.gb', 'B.gb'] });
  storeImport(box, 'One', 'GB', { 'Year/1990': ['C.gb'] });
  await putRecord(box.paths, 'has/GB/Year/1990', 'A.gb');
  removeImport(box.paths, 'one');
  assert.deepEqual(valuesOf(box.paths, 'has/GB/Year/1990'), ['A.gb', 'C.gb']);
});

test('files are chosen by any value of every facet, and the stamp tells when the choice may differ', async (box) => {
  const { paths } = box;
  const stamps = [facetsStamp(paths, 'GB')];
  storeImport(box, 'list', 'GB', {
    'Genre/Action': ['A.gb', 'B.gb'],
    'Genre/Quiz': ['C.gb'],
    'Year/1990': ['A.gb', 'C.gb'],
  });
  stamps.push(facetsStamp(paths, 'gb'));
  await putRecord(paths, 'fav/GB', 'C.zip');
  stamps.push(facetsStamp(paths, 'GB'));
  await recordPlay(paths, 'GB', 'C.zip');
  assert.equal(new Set([...stamps, facetsStamp(paths, 'GB')]).size, 3);
  const chosen = (choice) =>
    ['/r/A.zip', '/r/B.zip', '/r/C.zip'].filter(selectByFacet(paths, { collection: 'gb', ...choice }));
  assert.deepEqual(chosen({ facets: { genre: ['action', 'Quiz'], Year: ['1990'] } }), ['/r/A.zip', '/r/C.zip']);
  assert.deepEqual(chosen({ favorite: true }), ['/r/C.zip']);
});

test('a table is a set of records, also after packing', () => {
  const step = fc.tuple(
    fc.constantFrom('add', 'add', 'remove', 'pack'),
    fc.constantFrom('k', 'l'),
    fc.constantFrom(...'abcde'),
  );
  const agrees = (steps) => {
    let table = new NameTable();
    const model = { k: new Set(), l: new Set() };
    for (const [verb, key, name] of steps) {
      if (verb === 'pack') table = new NameTable(JSON.parse(JSON.stringify(table.pack())));
      else if (verb === 'add') (table.add(key, name), model[key].add(name));
      else (table.remove(key, (each) => each === name), model[key].delete(name));
    }
    for (const key of 'kl') assert.deepEqual(table.get(key).sort(), [...model[key]].sort());
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 40, size: 'max' }), agrees), { seed: 1, numRuns: 500 });
});

test.run();
