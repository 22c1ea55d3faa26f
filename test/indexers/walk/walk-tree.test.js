import fs from 'node:fs';
import { comparePaths } from '../../../src/base/bytes.ts';
import { withShortPath } from '../../../src/indexers/walk/short-path.ts';
import { listFolder, listWithNode } from '../../../src/indexers/walk/system-calls.ts';
import { walkTree } from '../../../src/indexers/walk/walk-tree.ts';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';
import { extremeTree } from './extreme-tree.js';

async function walk(root, options) {
  const all = { entries: [], unreadable: [], mounts: [] };
  for await (const batch of walkTree(root, options)) for (const key in all) all[key].push(...batch[key]);
  return all;
}

test('an extreme tree agrees with find, entry for entry', async (box) => {
  const root = await extremeTree(box);
  const { stdout } = await box.run('find', [root, '-printf', '%P\\0%y %s %b %m %Ts %l\\0\\0']);
  const expected = [...stdout.matchAll(/([^\0]*)\0([^\0]*)\0\0/g)].map(([, path, facts]) => [path, facts]);
  const { entries } = await walk(root);
  const letters = { file: 'f', dir: 'd', link: 'l', fifo: 'p' };
  assert.deepEqual(
    entries.map((e) => [e.path, [letters[e.type], e.size, e.blocks, e.mode.toString(8), e.mtime, e.target].join(' ')]),
    expected.sort(([a], [b]) => comparePaths(a, b)),
  );
  assert.deepEqual(
    ['old', 'late'].map((name) => entries.find(({ path }) => path === name).mtimeNs),
    [250_000_000, 123_456_789],
  );
  const deepest = entries.reduce((a, b) => (b.path.length > a.path.length ? b : a));
  assert.ok(withShortPath(`${root}/${deepest.path}`, fs.statSync).isFile());
});

test('the addon and node:fs list a folder alike', async (box) => {
  const root = await extremeTree(box);
  const { names, types } = listFolder(root);
  assert.deepEqual(listWithNode(root), { names, types });
});

test('ignore rules count from the root, and know folders from files', async (box) => {
  for (const name of ['top', 'sub/top', 'sub/cache/x', 'cache', 'a.o', 'keep.o', 'A.O']) box.write(`tree/${name}`);
  const { entries } = await walk(box.path('tree'), { ignore: ['/top', 'cache/', '*.o', '!keep.o'] });
  assert.deepEqual(
    entries.map(({ path }) => path),
    ['', 'A.O', 'cache', 'keep.o', 'sub', 'sub/top'],
  );
});

test(
  'mount points are named, and proc is not entered',
  async (box) => {
    await box.run('mount', ['-t', 'tmpfs', 'none', box.mkdir('tree/disk')]);
    await box.run('mount', ['-t', 'proc', 'none', box.mkdir('tree/proc')]);
    await box.run('mknod', [box.path('tree/disk/null'), 'c', '1', '3']);
    const { entries, mounts } = await walk(box.path('tree'));
    assert.deepEqual(
      entries.map(({ path, type }) => `${type} ${path}`),
      ['dir ', 'dir disk', 'char disk/null', 'dir proc'],
    );
    assert.deepEqual(mounts, ['disk']);
    await assert.rejects(walk('/proc'), { code: 'refused' });
  },
  { skip: without.root() },
);

test('what vanishes during the walk is left out', async (box) => {
  for (let n = 1000; n < 4000; n++) box.write(`tree/${n}`);
  box.write('tree/z/gone');
  const paths = [];
  for await (const { entries, unreadable } of walkTree(box.path('tree'), { oneReader: true })) {
    fs.rmSync(box.path('tree/z'), { recursive: true, force: true });
    assert.deepEqual(unreadable, []);
    paths.push(...entries.map(({ path }) => path));
  }
  assert.deepEqual([paths.length, paths.at(-1)], [3001, '3999']);
});

test('a large tree comes out the same with one reader and with threads', async () => {
  assert.ok(JSON.stringify(await walk('/usr/share')) === JSON.stringify(await walk('/usr/share', { oneReader: true })));
});

test.run();
