import fs from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { libraryOf } from '../../../src/fs/views/facets/library.ts';
import { readFacetFile } from '../../../src/formats/facets/facet-file.ts';
import { standInsOf } from '../../../src/indexers/games/packs.ts';
import { pathOf } from '../../../src/indexers/games/library.ts';
import { readChecksum } from '../../../src/indexers/games/rom-checksum.ts';
import { matchRows, positionsIn } from '../../../src/indexers/games/row-matches.ts';
import { scanSource } from '../../../src/indexers/games/source-tree.ts';
import { importMetadata } from '../../../src/indexers/metadata/import-metadata.ts';
import { MetadataKeeper } from '../../../src/indexers/metadata/metadata-keeper.ts';
import { checksumsStamp, folderKeyOf, readChecksums } from '../../../src/store/facets/checksums.ts';
import { readImports } from '../../../src/store/facets/imports.ts';
import { hasRecord, recordsUnder, valuesOf } from '../../../src/store/facets/read.ts';
import { selectByFacet, unknownFacetWarnings } from '../../../src/store/facets/select.ts';
import { deleteRecord, takeOff } from '../../../src/store/facets/write.ts';
import { storeImport } from '../../support/facets.js';
import { assert, test } from '../../support/test.js';

async function libraryWith(box, files) {
  for (const file of files) box.write(`roms/${file}`, file);
  const spec = { source: box.path('roms'), collection: 'X', recursive: true, archives: false, ignore: [] };
  return { spec, ...libraryOf((await scanSource(spec)).root, spec) };
}

/** For each row of a file, the paths of the games that it describes. */
async function described(box, { games, matcher }, text) {
  const { table, ...rest } = await readFacetFile(box.write('rows', text), { facets: 'suited' });
  const matches = matchRows(games, matcher, { ...rest, names: table.names });
  return matches.map((match) => positionsIn(match).map((position) => pathOf(games[position])));
}

test('a row that gives a folder describes that file only, unless it was written for other folders', async (box) => {
  const library = await libraryWith(box, ['Kite.nes', 'Bog.nes', 'Hacks/Kite.nes', 'USA/Moon.nes']);
  const rows = (...paths) => described(box, library, `ROM,Year\n${paths.map((path) => `${path},1985\n`).join('')}`);
  assert.deepEqual(await rows('./Hacks/Kite.nes', './Hacks/Bog.nes'), [['Hacks/Kite.nes'], []]);
  assert.deepEqual(await rows('./Kite.nes', './Moon.nes'), [['Kite.nes'], ['USA/Moon.nes']]);
  assert.deepEqual(await rows('C:\\roms\\hacks\\Kite.zip', 'C:\\roms\\Kite.zip'), [['Hacks/Kite.nes'], ['Kite.nes']]);
  assert.deepEqual(await rows('Kite.nes', 'Old/Bog.nes'), [['Kite.nes', 'Hacks/Kite.nes'], ['Bog.nes']]);
});

test('an arcade table describes a zip by its set and an .mra by its title', async (box) => {
  const library = await libraryWith(box, ['kited.zip', 'Kite Duel (W).mra']);
  const table = 'setname,name,year\nkited,Kite Duel (W),1981\n';
  assert.deepEqual(await described(box, library, table), [['kited.zip', 'Kite Duel (W).mra']]);
});

test('an `&amp;` in a table is an ampersand, and the written form still works', async (box) => {
  const library = await libraryWith(box, ['Kite & Moon.mra']);
  assert.deepEqual(await described(box, library, 'setname,name,year\nkm,Kite &amp; Moon,1981\n'), [
    ['Kite & Moon.mra'],
  ]);
  storeImport(box, 'a', 'X', { 'Genre/Ball &amp; Paddle;Maze': ['A.gb'], 'Maker/T&amp;E': ['A.gb'] });
  const keys = [...recordsUnder(box.paths)].map(([key]) => key.slice(6));
  assert.deepEqual(keys, ['Genre/Ball & Paddle', 'Genre/Maze', 'Maker/T&E']);
  assert.deepEqual(valuesOf(box.paths, 'has/X/Maker/T&amp;E'), ['A.gb']);
  await takeOff(box.paths, 'has/X/Maker/T&amp;E', ['A.gb']);
  assert.deepEqual(valuesOf(box.paths, 'has/X/Maker/T&E'), []);
});

test("an arcade table does not describe a console's namesake, and no .mra is hashed", async (box) => {
  const { spec, games } = await libraryWith(box, ['Kite (USA).nes', 'Kite (W).mra', 'kite.zip']);
  const files = [
    box.write('all.csv', 'setname,name,year\nkite,Kite (W),1981\n'),
    box.write(
      'all.dat',
      'clrmamepro (\n\tname "All"\n)\ngame (\n\tcomment "Bog"\n\tgenre "Maze"\n\trom ( crc 1 )\n)\n',
    ),
  ].map((path) => ({ path, name: basename(path), stamp: '', isAmongGames: false, isForThese: false }));
  const yearsIn = async (collection, extension) => {
    const own = { ...spec, collection, metadata: [box.dir] };
    const some = games.filter(({ name }) => name.endsWith(extension));
    await importMetadata({ paths: box.paths, spec: own, files, games: some, stamp: '' });
    return valuesOf(box.paths, `has/${collection}/Year/1981`);
  };
  assert.deepEqual(await yearsIn('_Arcade', '.mra'), ['Kite (W).mra']);
  assert.equal(readImports(box.paths)[0].head.metadata.unnamed, 0);
  assert.deepEqual(await yearsIn('NEOGEO', '.zip'), ['kite.zip']);
  assert.deepEqual(await yearsIn('NES', '.nes'), []);
});

test('values are split and spellings merged, and the written forms still work', async (box) => {
  const { paths } = box;
  storeImport(box, 'a', 'X', {
    'Genre/Action;Maze': ['A.gb', 'B.gb'],
    'Genre/Maze': ['C.gb'],
    'Maker/THQ': ['A.gb', 'B.gb'],
    'Maker/Thq': ['C.gb'],
    'Players/1-2': ['A.gb'],
    'Players/1-3': ['B.gb'],
  });
  const keys = (prefix) => [...new Set([...recordsUnder(paths, prefix)].map(([key]) => key.slice(6)))];
  assert.deepEqual(keys(), ['Genre/Action', 'Genre/Maze', 'Maker/THQ', 'Players/1', 'Players/2', 'Players/3']);
  assert.deepEqual(keys('has/X/Genre/Action;'), ['Genre/Action;Maze']);
  assert.deepEqual(valuesOf(paths, 'has/X/Players/1-2'), ['A.gb']);
  assert.ok(hasRecord(paths, 'has/X/Maker/Thq', 'C.gb'));
  const choice = { collection: 'X', facets: { Genre: ['Action;Maze'], Players: ['1-3'] } };
  assert.deepEqual(['A.gb', 'B.gb', 'C.gb'].filter(selectByFacet(paths, choice)), ['B.gb']);
  assert.deepEqual(unknownFacetWarnings(paths, choice), []);

  await takeOff(paths, 'has/X/Genre/Action;Maze', ['A.gb']);
  await deleteRecord(paths, 'has/X/Maker/Thq', 'C.gb');
  assert.deepEqual(valuesOf(paths, 'has/X/Genre/Maze'), ['B.gb', 'C.gb']);
  assert.deepEqual(valuesOf(paths, 'has/X/Maker/THQ'), ['A.gb', 'B.gb']);
});

test("a ROM's checksum is also taken without its header, and in the usual byte order, zipped or not", async (box) => {
  const body = Buffer.alloc(300 * 1024, 'a ROM');
  const n64 = Buffer.concat([Buffer.from('80371240', 'hex'), body]);
  const headed = (header, size) => Buffer.concat([Buffer.from(header.padEnd(size, '\0')), body]);
  for (const [name, bytes, bare] of [
    ['a.nes', headed('NES\x1a', 16), body],
    ['a.smc', headed('', 512), body],
    ['a.lnx', headed('LYNX', 64), body],
    ['a.a78', headed('\x01ATARI7800', 128), body],
    ['a.v64', Buffer.from(n64).swap16(), n64],
    ['a.n64', Buffer.from(n64).swap32(), n64],
  ]) {
    await box.run('zip', ['-qj', `${name}.zip`, box.write(name, bytes)]);
    for (const real of [box.path(name), box.path(`${name}.zip`)]) {
      const checksum = await readChecksum({ real });
      assert.deepEqual(
        [checksum.crc32, checksum.size, checksum.variants[0]],
        [crc32(bytes), bytes.length, crc32(bare)],
      );
    }
  }
  assert.equal((await readChecksum({ real: box.write('damaged.zip', 'no zip') })).size, 0);
});

test('prefer lists one ROM of each game and disc, and hide leaves out tags', () => {
  const listed = (names, rules) => {
    const games = names.map((name) => ({ name, id: name }));
    const standIns = standInsOf(games, rules, () => undefined);
    return names.filter((_, at) => !standIns || standIns[at] === at);
  };
  const prefer = ['USA', 'Europe'];
  const kites = ['(Europe)', '(Japan)', '(USA) (Beta 2)', '(USA) (Rev 1)', '(USA)'].map((tags) => `Kite ${tags}.nes`);
  assert.deepEqual(listed(kites, { prefer }), ['Kite (USA) (Rev 1).nes']);
  assert.deepEqual(listed(kites.slice(0, 3), { prefer }), ['Kite (Europe).nes']);
  assert.deepEqual(listed(kites, { hide: ['beta', 'Rev', 'Japan'] }), ['Kite (Europe).nes', 'Kite (USA).nes']);
  const others = ['Bog (Japan).nes', 'Kite 2 (Japan, USA).nes', 'Moon (USA) (Disc 1).chd', 'Moon (USA) (Disc 2).chd'];
  assert.deepEqual(listed(others, { prefer }), others);
  assert.deepEqual(listed(others, { hide: ['Japan', 'Dis'] }), others.slice(1));
});

test('hashing waits for a game that is loading, and reads each file once', async (box) => {
  const { spec, ...library } = await libraryWith(box, ['Kite.nes', 'Hacks/Kite.nes', 'Alone.nes']);
  const opened = [];
  const keep = async (before) => {
    const keeper = new MetadataKeeper(box.paths, spec, { hashes: true, onOpen: (path) => opened.push(path) });
    const alive = setInterval(() => undefined, 1000);
    before?.(keeper.gate);
    keeper.follow(library);
    await box.until(() => opened.length > 0);
    const loading = keeper.gate.paused[0];
    await keeper.finished.finally(() => clearInterval(alive));
    return loading;
  };
  assert.equal(await keep((gate) => gate.notice('closed', 'Alone.nes')), 0);
  await keep();
  assert.deepEqual(opened, ['Kite.nes', 'Hacks/Kite.nes']);

  // Damaged checksums are taken again.
  const stamp = checksumsStamp(box.paths, folderKeyOf(spec));
  const folder = box.path('data/facets/checksums');
  fs.truncateSync(`${folder}/${fs.readdirSync(folder)[0]}`, 120);
  assert.equal(readChecksums(box.paths, folderKeyOf(spec)).size, 0);
  await keep();
  assert.equal(opened.length, 4);
  assert.equal(checksumsStamp(box.paths, folderKeyOf(spec)), stamp);
});

test.run();
