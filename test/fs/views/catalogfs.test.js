import fs from 'node:fs';
import { mountProgram } from '../../support/mount.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';
import { ADDONS } from '../files-view.js';

const RECORD = 'CatalogFS=3\nsize=5000000000\nblocks=16\nmode=33060\nuid=7\ngid=8\nmtime=1000\n';

function mountIndex(box, spec = {}, settings = {}) {
  const defaults = { savedModes: true, savedTimes: true, savedUid: false, savedGid: false };
  return mountProgram(box, 'mounts/catalogfs', { index: box.mkdir('index'), ...defaults, ...spec }, settings);
}

const listing = (box, folder) =>
  box.sh(`cd ${folder}; find . -type d -printf '%p %m %T@\\n' -o -printf '%p %y %s %m %T@ %l %n\\n' | sort`);

test('an index shows recorded values, also over itself, and gives no contents', async (box) => {
  box.write('index/film.mkv', RECORD);
  const mount = await mountIndex(box, {}, { at: 'index', nonEmpty: true });
  assert.equal(await box.sh('stat -c "%s %b %a %Y %u" index/film.mkv'), `5000000000 16 444 1000 ${process.getuid()}\n`);
  for (const script of ['cat index/film.mkv', 'echo x | tee index/film.mkv'])
    assert.match(await box.sh(`! ${script} 2>&1`), /Permission denied/);
  await mount.reload();
  assert.deepEqual(await box.list('index'), ['film.mkv']);
  await mount.stop();
  assert.equal(fs.readFileSync(box.path('index/film.mkv'), 'utf8'), RECORD);
});

test('each value can come from the record or from the index file', async (box) => {
  box.write('index/a', RECORD);
  await box.sh('chmod 640 index/a; touch -d @2000 index/a');
  await mountIndex(box, { savedModes: false, savedTimes: false, savedUid: true, savedGid: true });
  assert.equal(
    await box.sh('stat -c "%a %Y %u %g" mnt/a; chmod 400 mnt/a; stat -c "%a %Y" mnt/a'),
    '640 2000 7 8\n400 2000\n',
  );
});

for (const copy of ['cp -a disc mnt/', 'rsync -aH disc mnt/', 'tar --format=posix -c disc | tar -xpC mnt']) {
  test(
    `${copy} records a tree exactly, without its contents`,
    async (box) => {
      box.write('disc/music/song.flac', 'x'.repeat(300_000));
      box.write('disc/empty');
      await box.sh(`cd disc; ln -s music/song.flac link; ln music/song.flac twin; truncate -s 20M sparse; chmod 444 twin
      touch -d @1000.123456789 twin music .; touch -h -d @5.000000005 link; chmod 775 .`);
      const mount = await mountIndex(box);
      await box.sh(copy);
      await mount.stop();
      await mountIndex(box, {}, { readOnly: true });
      assert.equal(await listing(box, 'mnt/disc'), await listing(box, 'disc'));
      assert.match(
        fs.readFileSync(box.path('index/disc/twin'), 'utf8'),
        /^CatalogFS=3\nsize=300000\nblocks=586\nmode=33060\n(\w+=\d+\n)+$/,
      );
    },
    { skip: ADDONS[0].skip || without.programs(copy.split(' ')[0]) },
  );
}

test(
  'a name that is not UTF-8 is recorded as its bytes, and a time before 1970 as it is',
  async (box) => {
    box.write('disc/caf\udce9', 'four');
    await mountIndex(box);
    await box.sh('touch -d @-1000.5 disc/*; cp -p disc/* mnt/');
    assert.deepEqual(
      [await box.list('index'), await box.sh('stat -c "%n %s %.1Y" mnt/*')],
      [['caf\udce9'], 'mnt/caf％E9 4 -1000.5\n'],
    );
  },
  { skip: ADDONS[0].skip },
);

test(
  'on fuse-native, cp -p keeps the time to the millisecond',
  async (box) => {
    await mountIndex(box, {}, { env: { ALCOVE_FUSE_ADDON: 'stock' } });
    await box.sh('echo abc > a; touch -m -d @1000.123456 a; cp -p a mnt/');
    assert.equal(await box.sh('stat -c "%s %.6Y" mnt/a'), '4 1000.123000\n');
  },
  { skip: ADDONS[1].skip },
);

test('a file that is being recorded may be renamed, and outlives a reload', async (box) => {
  const mount = await mountIndex(box);
  const writer = box.start('sh', [
    '-ec',
    'exec 3>mnt/a; echo one >&3; mv mnt/a mnt/b; echo ready; read go; echo two >&3',
  ]);
  await box.until(() => writer.output().stdout);
  await mount.reload();
  writer.stdin.end('go\n');
  await writer.done;
  assert.match(fs.readFileSync(box.path('index/b'), 'utf8'), /^size=8$/m);
});

test('a change of mode keeps the hash and the time of an older record', async (box) => {
  box.write('index/a', `CatalogFS.File.1\nsize: 3\nsha256: ${'0'.repeat(64)}\nname: ${'a'.repeat(200)}\0\n`);
  await mountIndex(box);
  assert.equal(await box.sh('touch -d @77 index/a; chmod 400 mnt/a; stat -c "%s %a %Y" mnt/a'), '3 400 77\n');
  assert.equal(
    fs.readFileSync(box.path('index/a'), 'utf8'),
    `CatalogFS=3\nsize=3\nmode=33024\nsha256=${'0'.repeat(64)}\n`,
  );
});

test('a real file in the index folder is named in the status, and no command in the mount harms it', async (box) => {
  box.write('index/photo.jpg', 'precious');
  box.write('index/old', RECORD);
  const mount = await mountIndex(box);
  await box.run(
    'sh',
    ['-c', 'touch mnt/photo.jpg; mv -f mnt/old mnt/photo.jpg; echo x > mnt/photo.jpg; rm -rf mnt/*'],
    { code: 1 },
  );
  assert.deepEqual(
    [await box.list('index'), fs.readFileSync(box.path('index/photo.jpg'), 'utf8')],
    [['photo.jpg'], 'precious'],
  );
  assert.deepEqual((await mount.status()).warnings, [`${box.path('index/photo.jpg')}: not a CatalogFS index file`]);
});

test('an index that is missing, or that holds its own mount point, is refused', async (box) => {
  await assert.rejects(mountIndex(box, { index: box.path('away/index') }), /away\/index is not there/);
  fs.symlinkSync('index', box.path('alias'));
  await assert.rejects(mountIndex(box, { index: box.path('alias') }, { at: 'index/in' }), /inside its own index/);
});

test.run();
