import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { without } from '../support/needs.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const names = async (box, ...args) => (await box.lines([...args])).map((line) => line.slice(42));

async function storeDisks(box) {
  const entries = [
    fileEntry('a.txt', 'x'.repeat(10)),
    fileEntry('photos/2019/big.jpg', 'x'.repeat(5000)),
    fileEntry('photos/small.jpg', 'x'.repeat(20), { mode: 0o4755 }),
    fileEntry('roms.zip', 'x'.repeat(100), { archive: true }),
    fileEntry('roms.zip/nes/mario.nes', 'x'.repeat(900), { member: true }),
    { path: 'to', type: 'link', size: 5, mode: 0o777, target: 'a.txt' },
  ];
  await storeCatalog(box, 'backup', entries, {
    description: 'The blue disk',
    tags: ['offsite'],
    free: 2 ** 30,
    total: 2 ** 32,
  });
  await storeCatalog(box, 'dvd-1', [fileEntry('film.mkv', 'x'.repeat(9000))]);
}

test('bare ls shows each disk with its figures', async (box) => {
  await storeDisks(box);
  const [, backup, dvd] = await box.lines(['ls']);
  assert.match(backup, /^backup +Catalog +\d+ +5\.0K +1\.0G +4\.0G +- +2024-05-01 13:45 +offsite +The blue disk$/);
  assert.match(dvd, /^dvd-1 /);
  const [first] = await box.json(['ls', '-S']);
  assert.deepEqual([first.name, first.size, first.scanned], ['dvd-1', 9000, '2024-05-01T13:45:00Z']);
  assert.equal(parse((await box.alcove(['ls', '--format', 'csv'])).stdout, { columns: true })[0].tags, 'offsite');
});

test('ls lists a folder, draws a tree, sorts by size and goes into archives', async (box) => {
  await storeDisks(box);
  assert.deepEqual(await names(box, 'ls', 'backup'), ['a.txt', 'photos/', 'roms.zip', 'to -> a.txt']);
  assert.deepEqual(await box.lines(['ls', 'backup:/photos/small.jpg']), [
    '-rwsr-xr-x      20B  2020-09-13 12:26:40  backup:photos/small.jpg',
  ]);
  assert.deepEqual(await names(box, 'ls', '-rSa', 'backup'), [
    'backup',
    '├── photos/',
    '│   ├── 2019/',
    '│   │   └── big.jpg',
    '│   └── small.jpg',
    '├── roms.zip',
    '│   └── nes/',
    '│       └── mario.nes',
    '├── a.txt',
    '└── to -> a.txt',
  ]);
  assert.deepEqual(await box.lines(['ls', '-r', '--format', 'paths', 'backup:roms.zip', 'dvd-*']), [
    'backup:roms.zip/nes',
    'backup:roms.zip/nes/mario.nes',
    'dvd-1:film.mkv',
  ]);
  const listed = await box.json(['ls', 'tag:offsite:photos/']);
  assert.deepEqual(
    listed.map(({ name, size }) => [name, size]),
    [
      ['2019', 5000],
      ['small.jpg', 20],
    ],
  );
});

test('a slip in a name or a path is told with the near one', async (box) => {
  await storeDisks(box);
  assert.match((await box.alcove(['ls', 'bakup'], { code: 1 })).stderr, /Did you mean "backup"/);
  assert.match((await box.alcove(['du', 'backup:fotos'], { code: 1 })).stderr, /no such file.*\n.*"photos"/);
  assert.match((await box.alcove(['ls', 'backup/photos'], { code: 2 })).stderr, /"backup:photos"/);
});

test('a catalog that waits for its first scan says so', async (box) => {
  box.declare('Catalog', 'dvd-1', {});
  await box.alcove(['apply']);
  assert.match((await box.alcove(['ls'])).stdout, /dvd-1 .* never/);
  assert.match((await box.alcove(['ls', 'dvd-1'], { code: 1 })).stderr, /dvd-1 has not been scanned yet/);
  assert.match(
    (await box.alcove(['du', '--html', 'x', 'dvd-*'], { code: 1 })).stderr,
    /no such catalog has been scanned/,
  );
});

test('du adds up folders, and members count only inside their archive', async (box) => {
  await storeDisks(box);
  const usage = async (...args) =>
    (await box.json(['du', ...args])).map(({ path, size, files }) => [path, size, files]);
  assert.deepEqual(await usage('-ra', 'backup'), [
    ['photos/2019', 5000, 1],
    ['photos', 5020, 2],
    ['roms.zip/nes', 900, 1],
    ['roms.zip', 100, 1],
    ['', 5130, 4],
  ]);
  assert.deepEqual(await usage(), [
    ['', 5130, 4],
    ['', 9000, 1],
  ]);
  assert.deepEqual(await box.lines(['du', 'backup']), [
    '   4.9K          2 files  backup:photos',
    '   5.0K          4 files  backup',
  ]);
});

test(
  'Graphviz shows hostile names as text',
  async (box) => {
    const hostile = ['a"]; x -> y [label="', 'back\\N\\', '<b>&amp;', 'new\nline', 'caf\udce9'];
    await storeCatalog(
      box,
      'disk',
      hostile.map((name) => fileEntry(`in/${name}`, 'x')),
    );
    await box.alcove(['graph', '-o', 'disk.dot']);
    const { stdout, stderr } = await box.run('dot', ['-Tjson', 'disk.dot']);
    const { objects, edges } = JSON.parse(stdout);
    const labels = objects.map((node) => node._ldraw_.find(({ op }) => op === 'T').text);
    assert.deepEqual(labels, ['disk', 'in', '<b>&amp;', hostile[0], hostile[1], 'caf\\xe9', 'new\\nline']);
    assert.equal(edges.length, 6);
    assert.doesNotMatch(stderr, /warning|error:/i);
    assert.ok(fs.readFileSync(box.path('disk.dot'), 'utf8').startsWith('digraph'));
  },
  { skip: without.programs('dot') },
);

test.run();
