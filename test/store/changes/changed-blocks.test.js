import fs from 'node:fs';
import fc from 'fast-check';
import { comparePaths, isWithin } from '../../../src/base/bytes.ts';
import { PreviousScan } from '../../../src/indexers/database/previous-scan.ts';
import { Searcher } from '../../../src/search/search.ts';
import { appendToLog, logFileOf, readLog } from '../../../src/store/changes/change-log.ts';
import { childPath, GONE } from '../../../src/store/changes/change-tree.ts';
import { commitScan, indexFolder, snapshotFile, sweepIndex } from '../../../src/store/indexes.ts';
import { DIR, FILE, UNLISTED } from '../../../src/store/snapshot/block.ts';
import { openSnapshot } from '../../../src/store/snapshot/reader.ts';
import { TreeWriter } from '../../../src/store/snapshot/tree-writer.ts';
import { assert, test } from '../../support/test.js';

const NAMES = ['a', 'a b', 'kiss', 'Été', 'zoo\udce9'];
const split = (path) => [path.slice(0, path.lastIndexOf('/')) || '/', path.slice(path.lastIndexOf('/') + 1)];

/** Stores a database whose blocks hold five entries each, and returns its file and its kinds by path. */
async function storeDatabase(box) {
  const ref = { kind: 'Database', name: 'home' };
  const folder = box.mkdir(indexFolder(box.paths, ref));
  const writer = await TreeWriter.create(box.path('draft'), 'stamps');
  const kinds = new Map();
  const add = (path, depth) => {
    kinds.set(path, depth < 3 ? DIR : FILE);
    writer.cut(5);
    writer.add(depth, split(path)[1], kinds.get(path), 7);
    if (depth < 3) for (const name of ['a', 'm', 'y']) add(`${path}/${name}`, depth + 1);
  };
  writer.add(0, '', DIR | UNLISTED);
  for (const name of ['b', 'n']) add(`/${name}`, 1);
  const { entries } = await writer.finish({});
  const scan = { id: '0123456789abcdef', at: 0, entries, rulesHash: '', warnings: [] };
  commitScan({ ...ref, folder, description: '', tags: [], scans: [] }, box.path('draft'), scan);
  return { file: snapshotFile(folder, scan), kinds };
}

async function pathsIn(batches, pathsOf = (entries) => entries.map(({ path }) => path)) {
  const paths = [];
  for await (const batch of batches) paths.push(...pathsOf(batch));
  return paths;
}

test('every reader sees any changes, in walk order', async (box) => {
  const { file, kinds: scanned } = await storeDatabase(box);
  const searcher = new Searcher(box.paths);
  box.finally(() => searcher.close());
  const step = fc.tuple(fc.nat(), fc.constantFrom(...NAMES, 'm'), fc.constantFrom(GONE, GONE, DIR, DIR, FILE));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
    fs.rmSync(logFileOf(file), { force: true });
    const kinds = new Map(scanned);
    for (const [pick, newName, kind] of steps) {
      const among = ['/', ...[...kinds.keys()].filter((path) => kind === GONE || kinds.get(path) === DIR)];
      const picked = among[pick % among.length];
      const path = kind === GONE && picked !== '/' ? picked : childPath(picked, newName);
      const [folder, name] = split(path);
      const changes = [];
      if (kinds.get(path) !== kind && kinds.has(path)) {
        changes.push([name, GONE]);
        for (const other of kinds.keys()) if (isWithin(other, path)) kinds.delete(other);
      }
      if (kind !== GONE) {
        changes.push([name, kind]);
        kinds.set(path, kind);
      }
      appendToLog(file, [{ folders: [[folder, changes]], entries: kinds.size }]);
    }
    const all = [...kinds.keys()].sort(comparePaths);

    const find = (patterns) => pathsIn(searcher.search({ patterns, ignoreCase: false }), ({ paths }) => paths);
    assert.deepEqual(await find([]), all);
    for (const word of ['kiss', 'Été', 'kiss/m', 'y']) {
      assert.deepEqual(
        await find([word]),
        all.filter((path) => path.includes(word)),
      );
    }

    const snapshot = await openSnapshot(file);
    assert.deepEqual(await pathsIn(snapshot.entries()), all);
    assert.equal(snapshot.totals.entries, all.length);
    for (const folder of all) {
      const below = all.filter((path) => path.startsWith(`${folder}/`));
      assert.deepEqual(
        await pathsIn(snapshot.childBatches(folder)),
        below.filter((path) => split(path)[0] === folder),
      );
      assert.equal((await snapshot.totalsOf(folder)).entries, below.length);
    }
    await snapshot.close();

    const previous = await PreviousScan.load(file);
    const childrenOf = (paths, folder) => paths.filter((path) => split(path)[0] === folder).join();
    for (const path of all) {
      previous.advance();
      assert.deepEqual([previous.name, previous.kind], [split(path)[1], kinds.get(path)]);
      // A stamp vouches for the names that were scanned.
      if (previous.stamp !== 0) assert.equal(childrenOf(all, path), childrenOf([...scanned.keys()], path));
    }
    previous.advance();
    assert.equal(previous.depth, -1);
  });
  await fc.assert(property, { seed: 17, numRuns: 120 });
});

test('a log that is cut off or damaged at any byte gives its earlier batches, and a newer one is refused', (box) => {
  const file = box.path('scan.db');
  const batches = [
    { folders: [['/t', [['é\udce9\n', DIR]]]], entries: 2 },
    { folders: [['/t', [['old', GONE]]]], entries: 1, mounts: ['/t'] },
  ];
  const frozen = fs.readFileSync(new URL('fixtures/format-1.changes', import.meta.url));
  const read = (bytes) => {
    fs.writeFileSync(logFileOf(file), bytes);
    return readLog(file).batches;
  };
  assert.deepEqual(read(frozen), batches);
  for (let at = 0; at < frozen.length; at++) {
    const earlier = batches.slice(0, at > frozen.indexOf('\n') ? 1 : 0);
    assert.deepEqual(read(frozen.subarray(0, at)), earlier);
    assert.deepEqual(read(frozen.with(at, frozen[at] ^ 1)), earlier);
  }
  read('');
  appendToLog(file, [{ format: 2 }]);
  assert.throws(() => readLog(file), { code: 'newer-format' });
});

test('a sweep removes a log whose snapshot has gone, and no other', async (box) => {
  await storeDatabase(box);
  const folder = indexFolder(box.paths, { kind: 'Database', name: 'home' });
  const logs = ['0123456789abcdef.changes', 'fields.changes', 'ffffffffffffffff.changes'];
  for (const name of logs) box.write(`${folder}/${name}`);
  sweepIndex(folder);
  assert.deepEqual(
    logs.filter((name) => fs.existsSync(`${folder}/${name}`)),
    logs.slice(0, 2),
  );
});

test.run();
