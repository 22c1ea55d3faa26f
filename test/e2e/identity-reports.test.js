// What the reports print about moves, links, folders and absent disks, after real scans.
import fs from 'node:fs';
import { mountTmpfs } from '../support/disks.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

test('a moved folder is one line, and five copied folders are five', async (box) => {
  const albums = ['a', 'b', 'c', 'd', 'e'];
  for (const album of albums) {
    for (const track of [1, 2, 3]) box.write(`disk/music/${album}/cd/${track}`, album.repeat(track));
    box.write(`disk/music/${album}/empty`, '');
    fs.cpSync(box.path('disk/music', album), box.path('disk', `copy of ${album}`), { recursive: true });
  }
  box.write('disk/music/a/cover', 'cover');
  box.write('disk/linked/1/f', 'one file');
  fs.linkSync(box.path('disk/linked/1/f'), `${box.mkdir('disk/linked/2')}/f`);
  box.declare('Catalog', 'disk', { source: box.path('disk'), hash: 'md5' });
  await box.alcove(['apply']);
  assert.deepEqual(
    await box.lines(['dupes', '--folders']),
    albums.map((album) => `     6B  disk:copy of ${album}/cd/  =  disk:music/${album}/cd/  (3 files, by hash)`),
  );

  fs.renameSync(box.path('disk/music'), box.path('disk/audio'));
  fs.renameSync(box.path('disk/audio/a/cover'), box.path('disk/audio/a/front'));
  await box.alcove(['update', 'disk']);
  assert.deepEqual(await box.lines(['diff', 'disk']), ['> music/ -> audio/', '> music/a/cover -> audio/a/front']);
  assert.equal((await box.lines(['diff', 'disk', '--no-moves'])).length, 64);
  const { changes } = await box.json(['diff', 'disk']);
  const row = changes.find(({ path }) => path === 'audio/b/empty');
  assert.deepEqual([changes.length, row.change, row.movedFrom], [64, 'added', 'music/b/empty']);
  assert.match(
    (await box.lines(['history', 'disk:music/a/cover']))[0],
    /moved +5B {2}music\/a\/cover -> audio\/a\/front$/,
  );
});

test(
  'a script acts only on its own disks, wherever they are, and reports give the location of the others',
  async (box) => {
    for (const name of ['one', 'two']) {
      const source = await mountTmpfs(box, name, { 'photo.jpg': 'same' });
      box.declare('Catalog', name, { source, location: `drawer ${name}` });
    }
    await box.alcove(['apply']);
    const script = box.write('run.sh', (await box.alcove(['find', '--script', 'photo'])).bytes);
    await box.run('umount', ['one']);
    await mountTmpfs(box, 'one', { 'photo.jpg': 'a stranger' });
    await box.run('mount', ['--bind', 'two', box.mkdir('moved')]);
    await box.run('umount', ['two']);
    for (const env of [{ SOURCE: box.path('one') }, { SOURCE_1: box.path('one') }]) {
      const { stdout, stderr } = await box.run('sh', [script, 'echo'], { env, code: 1 });
      assert.equal(stdout, `${box.path('moved/photo.jpg')}\n`);
      assert.match(stderr, /Skipped one/);
    }
    const unchecked = await box.run('sh', [script, 'cat'], { env: { SOURCE_1: box.path('one'), UNCHECKED: '1' } });
    assert.equal(unchecked.stdout, 'a strangersame');

    for (const args of [['find', 'photo'], ['where', 'photo.jpg'], ['dupes'], ['coverage', 'two', '--copies', '3']]) {
      const { stdout, stderr } = await box.alcove(args);
      assert.deepEqual((stdout + stderr).match(/drawer \w+/g), ['drawer one'], args[0]);
      if (args[0] !== 'find') assert.match(stdout + stderr, /unconfirmed/, args[0]);
    }
    const [listed] = await box.json(['ls']);
    assert.deepEqual([listed.location, listed.label, listed.lastSeen], ['drawer one', 'tmpfs', listed.scanned]);
  },
  { skip: without.root() },
);

test(
  'a folder that another file system covers stops a script, and every report says that it could not see there',
  async (box) => {
    for (const name of ['a', 'b', 'c', 'photos/p']) box.write(`disk/${name}`, name);
    fs.cpSync(box.path('disk'), box.path('backup'), { recursive: true });
    for (const name of ['disk', 'backup']) box.declare('Catalog', name, { source: box.path(name), hash: 'md5' });
    await box.alcove(['apply']);
    const script = box.write('run.sh', (await box.alcove(['find', '--script', '--in', 'disk', 'photos/p'])).bytes);
    await mountTmpfs(box, 'disk/photos', { p: 'a stranger' });
    assert.equal((await box.run('sh', [script, 'echo'], { code: 1 })).stdout, '');
    assert.deepEqual(await box.lines(['diff', 'disk', './disk', '--exit-code'], { code: 1 }), []);

    await box.alcove(['update', 'disk']);
    const failing = ['diff disk backup --exit-code', 'coverage disk --exit-code', 'where backup:photos/p', 'find lost'];
    for (const command of ['ls disk', 'du', 'graph', 'dupes', 'history disk', ...failing]) {
      const { stderr } = await box.alcove(command.split(' '), { code: failing.includes(command) ? 1 : 0 });
      assert.match(stderr, /disk:photos: the scan could not see there/, command);
    }
    assert.doesNotMatch((await box.alcove(['coverage', 'disk:a', '--in', 'backup', '--exit-code'])).stderr, /photos/);
  },
  { skip: without.root() },
);

test.run();
