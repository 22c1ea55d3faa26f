import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { coverageOf } from '../../../src/reports/compare/coverage.ts';
import { differences } from '../../../src/reports/compare/diff.ts';
import { basisOf, duplicateSets } from '../../../src/reports/compare/dupes.ts';
import { LineSorter } from '../../../src/search/line-sorter.ts';
import { matchOf, identityOf } from '../../../src/reports/compare/match.ts';
import { collect } from '../../support/collect.js';
import { fileEntry, storeCatalog } from '../../support/stored-catalog.js';
import { assert, test } from '../../support/test.js';

const path = fc
  .tuple(fc.constantFrom('a', 'a.b', 'é', '\udce9'), fc.constantFrom('x', 'y\t', 'z\n'))
  .map((parts) => parts.join('/'));
const filesWith = (...hashes) =>
  fc
    .uniqueArray(fc.tuple(path, fc.constantFrom('1', '2', '33'), fc.constantFrom(...hashes)), {
      selector: ([name]) => name,
    })
    .map((files) =>
      files
        .map(([name, contents, hash]) => fileEntry(name, contents, { hash }))
        .sort((a, b) => comparePaths(a.path, b.path)),
    );
const mixed = filesWith(undefined, 'md5', 'sha256');
const stored = async (box, name, files) => ({ index: await storeCatalog(box, name, files), path: '' });

async function* inBatches(items) {
  for (let at = 0; at < items.length; at += 2) yield* [items.slice(at, at + 2), []];
}

test('lines come out sorted however many runs they take', (box) => {
  const line = fc.oneof(fc.string({ unit: 'grapheme' }), fc.constant('é'.repeat(20_001)));
  const property = fc.property(
    fc.array(line, { size: 'medium' }),
    fc.integer({ min: 1, max: 20 }),
    (lines, runLength) => {
      const sorter = new LineSorter(box.dir, runLength);
      for (const each of lines) sorter.add(each);
      assert.deepEqual([...sorter.sorted()], lines.toSorted());
      sorter.close();
    },
  );
  fc.assert(property, { seed: 4, numRuns: 30 });
});

test('a diff names each path of either side once', async () => {
  const property = fc.asyncProperty(filesWith('md5'), filesWith('md5'), async (before, after) => {
    const found = await collect(differences({ entries: inBatches(before) }, { entries: inBatches(after) }));
    const paths = [...new Set([...before, ...after].map((entry) => entry.path))].sort(comparePaths);
    const expected = paths.map((each) => {
      const [a, b] = [before, after].map((side) => side.find((entry) => entry.path === each));
      return [each, !a ? 'added' : !b ? 'removed' : a.hash === b.hash ? 'same' : 'changed'];
    });
    assert.deepEqual(
      found.map((difference) => [difference.path, difference.change]),
      expected,
    );
  });
  await fc.assert(property, { seed: 4 });
});

test('what lies in an unreadable folder is not taken for removed', async () => {
  const before = [{ path: 'a', type: 'dir' }, fileEntry('a/x', '1'), fileEntry('a.b', '1')];
  const after = [{ path: 'a', type: 'dir', unreadable: true }];
  const found = await collect(differences({ entries: inBatches(before) }, { entries: inBatches(after) }));
  assert.deepEqual(
    found.filter(({ change }) => change !== 'same').map((each) => each.path),
    ['a.b'],
  );
});

test('coverage agrees with comparing every pair', async (box) => {
  const property = fc.asyncProperty(mixed, mixed, async (mine, theirs) => {
    const target = await stored(box, 'other', theirs);
    const files = mine.map(identityOf);
    const found = await collect(coverageOf(inBatches(files), [target], { archives: false, scratch: box.dir }));
    const best = (file) => ['hash', 'name and size'].find((by) => theirs.some((entry) => matchOf(file, entry) === by));
    assert.deepEqual(
      found.map(({ foundIn }) => foundIn[0]?.by),
      files.map(best),
    );
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test('equal hashes share a set of duplicates, and different ones never do', async (box) => {
  const property = fc.asyncProperty(fc.oneof(mixed, filesWith('sha256')), async (files) => {
    const options = { archives: false, scratch: box.dir };
    const sets = await collect(duplicateSets([await stored(box, 'disk', files)], options));
    const setOf = (file) => sets.find(({ copies }) => copies.some((copy) => copy.path === file.path));
    for (const a of files) {
      for (const b of files.filter((other) => other !== a && a.hash && other.hash?.length === a.hash.length)) {
        assert.equal(setOf(a) !== undefined && setOf(a) === setOf(b), a.hash === b.hash);
      }
    }
    for (const { copies } of sets)
      assert.equal(
        basisOf(copies) === 'hash',
        copies.every(({ hash }) => hash && hash === copies[0].hash),
      );
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test.run();
