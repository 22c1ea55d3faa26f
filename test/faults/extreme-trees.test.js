import fs from 'node:fs';
import { extremeTree } from '../indexers/walk/extreme-tree.js';
import { countTrials, IS_SOAK } from '../support/soak.js';
import { assert, test } from '../support/test.js';

/** How many files the wide folder has. */
const WIDE = IS_SOAK ? 1_000_000 : 5000;
const CATALOG = { source: '../tree', export: '../tree.jsonl' };

const sorted = (text) => text.split('\0').slice(0, -1).sort();

/** Indexes and catalogs `tree`, then mounts the catalog as another machine has it: from the export alone. */
async function takeIn(box) {
  box.declare('Database', 'names', { dirs: '../tree' });
  box.declare('Catalog', 'tree', CATALOG);
  await box.alcove(['apply']);
  const paths = sorted((await box.run('find', ['tree', '-mindepth', '1', '-printf', '%P\\0'])).stdout);
  const found = async (name, options) => sorted((await box.alcove(['find', '-0', '--in', name], options)).stdout);
  const same = (ours, theirs) =>
    assert.ok(ours.join('\0') === theirs.join('\0'), `${ours.length} and ${theirs.length} paths differ`);
  same(
    (await found('names')).filter((path) => path !== box.path('tree')),
    paths.map((path) => `${box.path('tree')}/${path}`),
  );
  same(
    await found('tree'),
    paths.map((path) => `tree:${path}`),
  );

  const elsewhere = { env: { ALCOVE_HOME: box.path('other-data') } };
  box.declare('Catalog', 'tree', { export: CATALOG.export, mount: '../mnt' });
  await box.alcove(['apply', '-f', 'manifests/tree.yaml'], elsewhere);
  same(
    await found('tree', elsewhere),
    paths.map((path) => `tree:${path}`),
  );
  return paths;
}

test('an extreme tree comes whole through a database, a catalog, its export and a mount', async (box) => {
  await extremeTree(box);
  if (process.getuid() === 0) await box.run('mknod', ['tree/zero', 'c', '1', '5']);
  await takeIn(box);
  // A mount shows names that are not UTF-8 escaped, and FUSE passes no path that is longer than PATH_MAX.
  const facts = async (folder) => {
    const format = '%P %y %m %T@ %l\\0';
    const args = [folder, '-mindepth', '1', '-maxdepth', '15', '-name', 'caf*', '-prune', '-o', '-printf', format];
    return sorted((await box.run('find', args)).stdout);
  };
  assert.deepEqual(await facts('mnt'), await facts('tree'));
  assert.equal((await box.run('stat', ['-c', '%s', 'mnt/sparse'])).stdout, `${2 ** 40}\n`);
  const count = async (folder) => (await box.run('find', [folder, '-printf', '.'], { code: 'any' })).stdout.length;
  assert.equal(await count('mnt'), await count('tree'));
});

test('hashing opens no FIFO or device, and every report and export copes with the tree', async (box) => {
  await extremeTree(box);
  if (process.getuid() === 0) await box.run('mknod', ['tree/zero', 'c', '1', '5']);
  box.declare('Catalog', 'tree', { ...CATALOG, hash: 'md5', archives: true, ignore: 'sparse' });
  await box.alcove(['apply']);
  const commands = [
    'ls -r tree:',
    'du tree',
    'du tree --html map.html',
    'graph tree',
    'verify tree',
    'diff tree ./tree',
    'export tree --format csv',
    'export tree --format catcli',
  ];
  for (const command of commands) await box.alcove(command.split(' '));
  // CatalogFS's index is a tree of real files, which it could not read at such a depth.
  assert.match(
    (await box.alcove(['export', 'tree', '--format', 'catalogfs', '-o', 'index'], { code: 1 })).stderr,
    /too long/,
  );
  assert.deepEqual(
    fs.readdirSync(box.dir).filter((name) => /index|alcove/.test(name)),
    [],
  );
});

test('files that vanish and appear during scans fail none of them', async (box) => {
  box.write('tree/stays', 'x');
  const churn = 'while :; do mkdir -p d/e/f; touch d/{1..40} d/e/f/{1..40}; rm -rf d; touch d; rm d; done';
  box.start('bash', ['-c', churn], { cwd: box.path('tree') });
  box.declare('Database', 'names', { dirs: '../tree', gitignore: true });
  box.declare('Catalog', 'tree', { source: '../tree', hash: 'md5', archives: true });
  await box.alcove(['apply']);
  for (let round = 0; round < 3; round++) {
    await box.alcove(['update', 'names', 'tree', '--force']);
    assert.equal((await box.alcove(['find', '-c', 'stays'])).stdout, '2\n');
  }
});

test(
  `${WIDE} files in one folder come whole through a database, a catalog, its export and a mount`,
  async (box) => {
    const folder = box.mkdir('tree');
    // Links are made far faster than files, and need no inodes. A file may have only so many.
    for (let n = 0; n < WIDE; n++) {
      const first = `${folder}/file-${n - (n % 1000)}`;
      if (n % 1000 === 0) fs.writeFileSync(first, '');
      else fs.linkSync(first, `${folder}/file-${n}`);
    }
    const paths = await takeIn(box);
    assert.equal(paths.length, WIDE);
    assert.ok(String(await box.list('mnt')) === String(paths));
    await box.run('test', ['-f', `mnt/file-${WIDE - 1}`]);
    countTrials('Files in one folder', WIDE, 'a database, a catalog, its export and a mount');
  },
  { timeout: 60_000 + WIDE },
);

test.run();
