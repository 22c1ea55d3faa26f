import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { parentOf } from '../../../src/base/entry-path.ts';
import { changesBetween } from '../../../src/reports/compare/changes.ts';
import { duplicateFolders } from '../../../src/reports/compare/folder-dupes.ts';
import { RollUp } from '../../../src/reports/compare/roll-up.ts';
import { collect } from '../../support/collect.js';
import { fileEntry, storeCatalog } from '../../support/stored-catalog.js';
import { assert, test } from '../../support/test.js';

const byPath = (a, b) => comparePaths(a.path, b.path);
const isBelow = (path, folder) => folder === '' || path.startsWith(`${folder}/`);

/** Trees of files, each with one of the values. */
function trees(value, names = ['a', 'b', 'a.b']) {
  const folders = fc.array(fc.constantFrom(...names), { maxLength: 3 });
  const path = fc.tuple(folders, fc.constantFrom('x', 'y')).map(([above, name]) => [...above, name].join('/'));
  const files = fc.uniqueArray(fc.record({ path, value }), { selector: (file) => file.path, maxLength: 14 });
  return files.map((each) => each.sort(byPath));
}

test('all the folders that are reported as extra could go without losing any contents', async (box) => {
  let catalogs = 0;
  let extraFolders = 0;
  const file = fc.record({ contents: fc.constantFrom('1', '2', '33'), linked: fc.boolean() });
  const property = fc.asyncProperty(trees(file), async (tree) => {
    const files = tree.map(({ path, value: { contents, linked } }) =>
      fileEntry(path, contents, { hash: 'md5', linkGroup: linked ? Number(contents) : undefined }),
    );
    const index = await storeCatalog(box, `disk-${catalogs++}`, files);
    const fileNumbersOf = (names) =>
      names.map(({ linkGroup }, at) => (linkGroup ? names.findIndex((other) => other.linkGroup) : at));
    const sets = await collect(duplicateFolders([{ index, path: '' }], { fileNumbersOf, scratch: box.dir }));
    const filesIn = (folder) => files.filter(({ path }) => isBelow(path, folder.path));
    const hashesIn = (folder) => filesIn(folder).map(({ hash }) => hash);
    const extra = sets.flatMap(({ relation, folders }) => (relation === 'equal' ? folders.slice(1) : folders[0]));
    for (const { relation, folders } of sets) {
      const [first, ...others] = folders.map(hashesIn);
      if (relation === 'equal') for (const other of others) assert.deepEqual(other.sort(), first.sort());
      else assert.ok(first.every((hash) => others[0].includes(hash)));
    }
    // A linked name stands for a bind mount, where deleting one name deletes them all.
    const deleted = extra.flatMap(filesIn);
    const isGone = (each) =>
      deleted.some((gone) => gone === each || (gone.linkGroup && gone.linkGroup === each.linkGroup));
    const left = new Set(files.filter((each) => !isGone(each)).map(({ hash }) => hash));
    assert.ok(files.every(({ hash }) => left.has(hash)));
    extraFolders += extra.length;
  });
  await fc.assert(property, { seed: 14, numRuns: 40 });
  assert.ok(extraFolders > 15);
});

test('a roll-up accounts for each file at risk once, and calls a folder whole only if it is', () => {
  const property = fc.property(trees(fc.boolean()), (files) => {
    const rollUp = new RollUp('');
    const rows = [
      ...files.flatMap(({ path, value }) => rollUp.add(path, 1, value ? 1 : undefined)),
      ...rollUp.finish(),
    ];
    const covers = (row, path) => (row.whole ? isBelow(path, row.path) : parentOf(path) === row.path);
    for (const { path } of files.filter(({ value }) => value)) {
      assert.equal(rows.filter((row) => covers(row, path)).length, 1, path);
    }
    for (const row of rows) {
      const inside = files.filter(({ path }) => covers(row, path));
      assert.deepEqual([row.files, row.tooFew], [inside.length, inside.filter(({ value }) => value).length]);
      if (row.whole) assert.equal(row.files, row.tooFew);
    }
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

function withFolders(files) {
  const folders = new Set(
    files.flatMap(({ path }) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))),
  );
  return [...files, ...[...folders].map((path) => ({ path, type: 'dir' }))].sort(byPath);
}

async function changesOf(before, after) {
  const side = (files) => ({
    entries: (async function* () {
      yield withFolders(files);
    })(),
  });
  return (await collect(changesBetween(side(before), side(after), { moves: true }))).flat();
}

const filesOf = (tree) => tree.map(({ path, value }) => fileEntry(path, value, { hash: 'md5' }));
const contents = fc.constantFrom('', '1', '2', '33');

test('the two ends of a move name each other, and have the same contents', async () => {
  let moves = 0;
  const property = fc.asyncProperty(trees(contents), trees(contents), async (before, after) => {
    const changes = await changesOf(filesOf(before), filesOf(after));
    const sources = changes.filter(({ movedTo }) => movedTo !== undefined);
    assert.equal(changes.filter(({ movedFrom }) => movedFrom !== undefined).length, sources.length);
    for (const source of sources) {
      const target = changes.find(({ path }) => path === source.movedTo);
      assert.deepEqual([target.movedFrom, target.after.hash], [source.path, source.before.hash]);
      moves++;
    }
  });
  await fc.assert(property, { seed: 14 });
  assert.ok(moves > 30);
});

test('a tree does not differ from itself in the other Unicode form, whatever that does to its order', async () => {
  const property = fc.asyncProperty(trees(contents, ['é', 'e', 'f', 'ñe']), async (tree) => {
    const decomposed = tree.map((file) => ({ ...file, path: file.path.normalize('NFD') }));
    assert.deepEqual(await changesOf(filesOf(tree), filesOf(decomposed)), []);
  });
  await fc.assert(property, { seed: 14 });
});

test.run();
