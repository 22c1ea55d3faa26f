import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { mergeScans } from '../../../src/indexers/catalog/merge.ts';
import { assert, test } from '../../support/test.js';

const parentOf = (path) => path.slice(0, Math.max(0, path.lastIndexOf('/')));
const isBelow = (path, folder) => path.startsWith(`${folder}/`);
const names = fc.array(fc.constantFrom('a', 'a-', 'a.zip', 'b', 'é'), { minLength: 1, maxLength: 3 });

/** A whole tree in walk order. */
const trees = fc.array(fc.tuple(names, fc.nat(1)), { maxLength: 12 }).map((files) => {
  const entries = new Map(
    files.map(([parts, mtime]) => [parts.join('/'), { path: parts.join('/'), type: 'file', size: 1, mtime }]),
  );
  for (const [parts] of [...files, [['']]]) {
    for (let end = 0; end < parts.length; end++) {
      const path = parts.slice(0, end).join('/');
      entries.set(path, { path, type: 'dir', mtime: 0 });
    }
  }
  return [...entries.values()].sort((a, b) => comparePaths(a.path, b.path));
});

async function* inBatches(entries, size) {
  for (let at = 0; at < entries.length; at += size) yield structuredClone(entries.slice(at, at + size));
}

const membersOf = async ({ path, mtime }) => [{ path: `${path}/m${mtime}`, type: 'file', member: true }];

async function merge(previous, walk, unseen, size) {
  const tally = { changed: false, had: 0, dropped: 0 };
  const rules = {
    previous: previous && inBatches(previous, size),
    inherit: true,
    unreadable: unseen,
    preserved: new Set(),
    membersOf,
  };
  const entries = [];
  for await (const batch of mergeScans(inBatches(walk, 5 - size), rules, tally)) entries.push(...batch);
  return { entries, ...tally };
}

test('a merge is the walk, with what unseen folders held and the hashes and members of unchanged files', async () => {
  const property = fc.asyncProperty(
    trees,
    trees,
    fc.nat(),
    fc.integer({ min: 1, max: 4 }),
    async (before, now, pick, size) => {
      const hashed = before.map((entry) => (entry.type === 'file' ? { ...entry, hash: 'old' } : entry));
      const previous = (await merge(undefined, hashed, new Set(), size)).entries;
      const folders = now.filter(({ type }) => type === 'dir');
      const hidden = folders[pick % folders.length].path || '(none)';
      const walk = now.filter(({ path }) => !isBelow(path, hidden));
      const { entries, changed, had, dropped } = await merge(previous, walk, new Set([hidden]), size);

      const old = new Map(previous.map((entry) => [entry.path, entry]));
      const expected = previous.filter(({ path }) => isBelow(path, hidden) && old.get(hidden).type === 'dir');
      for (const entry of walk) {
        const same =
          entry.type === 'file' && old.get(entry.path)?.type === 'file' && old.get(entry.path).mtime === entry.mtime;
        const isArchive = entry.type === 'file' && entry.path.endsWith('.zip');
        expected.push({ ...entry, ...(same && { hash: 'old' }), ...(isArchive && { archive: true }) });
        if (isArchive) expected.push(...(await membersOf(entry)));
      }
      assert.deepEqual(
        entries,
        expected.sort((a, b) => comparePaths(a.path, b.path)),
      );
      const paths = new Set(entries.map(({ path }) => path));
      assert.ok(entries.every(({ path }) => paths.has(parentOf(path))));
      assert.deepEqual(
        [had, dropped],
        [
          before.length - 1,
          before.filter(({ path }) => !entries.some((entry) => entry.path === path && !entry.member)).length,
        ],
      );
      assert.equal(changed, !process.getBuiltinModule('node:util').isDeepStrictEqual(entries, previous));
      assert.equal((await merge(entries, walk, new Set([hidden]), size)).changed, false);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 600 });
});

test.run();
