import fs from 'node:fs';
import { without } from '../support/needs.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const facts = async (box, folder) => {
  const { stdout } = await box.run('find', [folder, '-printf', '%P %y %s %b %m %T@ %l\\0']);
  return stdout.split('\0').sort();
};

/** A copy of real system folders, and the odd things that they lack. */
async function makeSource(box) {
  box.mkdir('source');
  await box.run('cp', ['-a', '--no-preserve=links', '/usr/share/doc', '/usr/sbin', 'source'], { code: 'any' });
  fs.truncateSync(box.write('source/odd/sparse'), 2 ** 33);
  for (const name of ['new\nline', '日本語', 'x'.repeat(255), 'early', 'late']) box.write(`source/odd/${name}`, name);
  await box.run('touch', ['-d', '1960-01-01 00:00:00.123456789', 'source/odd/early']);
  await box.run('touch', ['-d', '2100-01-01', 'source/odd/late']);
  await box.run('mkfifo', ['source/odd/pipe']);
  await box.run('chmod', ['6751', 'source/odd/late']);
  await box.run('tar', ['-cf', 'source/odd/a.tar', '-C', 'source/odd', 'late']);
}

test(
  'a mounted catalog agrees with find, du and rsync on the source, after the source is gone',
  async (box) => {
    await makeSource(box);
    box.declare('Catalog', 'system', { source: box.path('source'), archives: true, mount: box.path('own') });
    box.declare('Shelf', 'all', { mount: box.path('shelf') });
    await box.alcove(['apply']);
    const expected = await facts(box, 'source');
    assert.ok(expected.length > 100);
    const du = async (folder) => parseInt((await box.run('du', ['-s', folder])).stdout);
    const used = await du('source');
    box.write('source/odd/added');
    const { stdout } = await box.run('rsync', [
      '-anO',
      '--no-owner',
      '--no-group',
      '--out-format=%n',
      'source/',
      'own/',
    ]);
    assert.equal(stdout, 'odd/added\n');

    await box.run('rm', ['-rf', 'source']);
    await box.alcove(['down']);
    await box.alcove(['apply']);
    assert.deepEqual(await facts(box, 'own'), expected);
    assert.deepEqual(await facts(box, 'shelf/system'), expected);
    assert.equal(await du('own'), used);
  },
  { skip: without.programs('rsync'), timeout: 180_000 },
);

test('a shelf follows scans and undo, keeps an orphaned catalog, and a second apply does nothing', async (box) => {
  box.write('disk/a');
  box.write('disk/b');
  const manifest = box.declare('Catalog', 'disk', { source: box.path('disk') });
  box.declare('Shelf', 'all', { mount: box.path('shelf') });
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('shelf/disk'), ['a', 'b']);
  assert.deepEqual((await box.json(['apply'])).changes, []);
  box.write('disk/c');
  await box.alcove(['update', 'disk']);
  assert.deepEqual(await box.list('shelf/disk'), ['a', 'b', 'c']);
  assert.equal((await box.alcove(['diff', 'disk'])).stdout, '+ c\n');
  await box.alcove(['undo', 'disk']);
  assert.deepEqual(await box.list('shelf/disk'), ['a', 'b']);
  fs.rmSync(manifest);
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('shelf/disk'), ['a', 'b']);
});

test('one catalog can be mounted with no manifest', async (box) => {
  await storeCatalog(box, 'disk', [fileEntry('a', '1')]);
  await box.alcove(['mount', 'catalog', 'disk', 'here']);
  assert.deepEqual(await box.list('here'), ['a']);
});

test('a shelf refuses a database, an unknown name, and `single` with many', async (box) => {
  box.declare('Database', 'home', { dirs: [box.dir] });
  box.declare('Shelf', 'a', { in: ['home', 'hom'], mount: box.path('a') });
  box.declare('Shelf', 'b', { in: ['dvd-*'], single: true, mount: box.path('b') });
  const { stderr } = await box.alcove(['validate'], { code: 'any' });
  for (const text of ['a shelf holds only catalogs', 'is named "hom"', 'exactly one name'])
    assert.ok(stderr.includes(text), stderr);
});

test.run();
