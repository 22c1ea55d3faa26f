import fs from 'node:fs';
import { makeDisk, mountTmpfs, withoutDisks } from '../support/disks.js';
import { assert, test } from '../support/test.js';

test(
  'verify finds the disk wherever it is mounted, and sees rot that a rescan does not',
  async (box) => {
    const disk = await makeDisk(box, 'backup', { 'photos/a.jpg': 'good', 'photos/b.jpg': 'fine' });
    box.declare('Catalog', 'backup', { source: await disk.plug('media'), hash: 'sha256' });
    await box.alcove(['apply']);
    await box.alcove(['verify', 'backup']);
    await disk.unplug();
    assert.match((await box.alcove(['verify', 'backup'], { code: 2 })).stderr, /is not connected/);
    await disk.plug('media');
    await box.run('touch', ['-r', 'media/photos/a.jpg', 'stamp']);
    box.write('media/photos/a.jpg', 'gold');
    await box.run('touch', ['-r', 'stamp', 'media/photos/a.jpg']);
    await box.alcove(['update', 'backup']);
    await disk.unplug();
    await disk.plug('elsewhere');
    const { files } = await box.json(['verify', 'backup'], { code: 1 });
    assert.deepEqual(files, [{ path: 'photos/a.jpg', state: 'rotted', by: 'hash' }]);
  },
  { skip: withoutDisks() },
);

test(
  "a folder's own catalog is not its backup, and another disk is",
  async (box) => {
    const disks = { main: { 'p/a': 'one', 'p/b': 'two', 'spare/b': 'two' }, other: { renamed: 'one' } };
    for (const [name, files] of Object.entries(disks)) {
      box.declare('Catalog', name, {
        source: await (await makeDisk(box, name, files)).plug(`media/${name}`),
        hash: 'md5',
      });
    }
    await box.alcove(['apply']);
    assert.deepEqual(await box.lines(['coverage', 'media/main/p']), [
      `1 copy         3B  ${box.path('media/main/p/b')}`,
    ]);
  },
  { skip: withoutDisks() },
);

test('what a catalog ignores is not new in its folder', async (box) => {
  for (const name of ['a', 'a.tmp', 'cache/x']) box.write(`source/${name}`);
  box.declare('Catalog', 'disk', { source: box.path('source'), ignore: ['*.tmp', '/cache'] });
  await box.alcove(['apply']);
  box.write('source/b');
  assert.deepEqual(await box.lines(['diff', 'disk', 'source']), ['+ b']);
});

for (const skip of ['none', 'dirs']) {
  test(`a database with skip: ${skip} can be listed, counted and compared by name`, async (box) => {
    for (const name of ['one/a', 'one/deep/er/b', 'one/deep.txt', 'two/c', 'unlisted']) box.write(`files/${name}`);
    box.declare('Database', 'home', { dirs: [box.path('files/one'), box.path('files/two')], skip });
    await box.alcove(['apply']);
    assert.deepEqual(await box.lines(['ls', 'home']), ['one/', 'two/']);
    assert.deepEqual(await box.lines(['ls', '-r', 'home:one']), [
      box.path('files/one'),
      '├── a',
      '├── deep/',
      '│   └── er/',
      '│       └── b',
      '└── deep.txt',
    ]);
    const usage = await box.json(['du', `home:${box.path('files')}`]);
    assert.deepEqual(
      usage.map(({ size, files }) => [size, files]),
      [
        [undefined, 3],
        [undefined, 1],
        [undefined, 4],
      ],
    );
    fs.renameSync(box.path('files/one/a'), box.path('files/one/z'));
    const { stdout, stderr } = await box.alcove(['diff', 'home:one', 'files/one']);
    assert.deepEqual([stdout, stderr], ['- a\n+ z\n', '1 added, 1 removed; files compared: 2 by name.\n']);
    assert.match((await box.alcove(['du', '--html', '-'])).stdout, /data-unit="files"/);
    for (const command of ['verify', 'dupes', 'coverage']) {
      assert.match(
        (await box.alcove([command, 'home'], { code: 'any' })).stderr,
        /home is a database|no catalog has been/,
      );
    }
  });
}

test(
  'the files of an absent nested mount are neither missing nor removed, and a copy of them is checked',
  async (box) => {
    box.write('disk/in/a', 'a');
    await mountTmpfs(box, 'disk/in/nest', { b: 'b' });
    box.declare('Catalog', 'disk', { source: '../disk', hash: 'md5' });
    await box.alcove(['apply']);
    await box.run('cp', ['-a', 'disk', 'copy']);
    await box.run('umount', ['disk/in/nest']);
    assert.deepEqual((await box.json(['verify', 'disk'], { code: 1 })).files, [
      { path: 'in/nest/b', state: 'unreadable', by: 'hash', cause: 'nothing is mounted at in/nest now' },
    ]);
    const { stdout, stderr } = await box.alcove(['diff', 'disk:in', './disk/in', '--exit-code'], { code: 1 });
    assert.equal(stdout, '');
    assert.match(stderr, /nest: nothing is mounted there now/);
    await box.alcove(['verify', 'disk', '--source', 'copy']);
    box.write('copy/in/nest/c');
    assert.deepEqual(await box.lines(['diff', 'disk', './copy']), ['+ in/nest/c']);
  },
  { skip: withoutDisks() },
);

test('dupes says that it went by hash where the files that it lists share one', async (box) => {
  for (const name of ['a', 'b']) box.write(`disk/${name}`, 'same');
  for (const hash of ['md5', 'sha256']) box.declare('Catalog', hash, { source: '../disk', hash });
  await box.alcove(['apply']);
  await box.alcove(['update', 'md5', 'sha256']);
  assert.deepEqual(
    (await box.json(['dupes'])).sets.map(({ by, files }) => [by, files.length]),
    [['hash', 2]],
  );
});

test.run();
