import fs from 'node:fs';
import { ADDONS } from '../fs/files-view.js';
import { cannotBeOrdinaryUser, ordinaryUser } from '../support/ordinary-user.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

test('an index is mounted over itself, records a copy, and stays when its manifest goes', async (box) => {
  box.write('disc/song.flac', 'x'.repeat(5000));
  box.declare('CatalogFS', 'cd', { index: '../index' });
  box.declare('FileType', 'raw', { extensions: ['nef'] });
  await box.alcove(['apply']);
  assert.equal(await box.sh('cp -a disc/. index; stat -c %s index/song.flac'), '5000\n');
  assert.deepEqual((await box.json(['apply'])).changes, []);
  await box.alcove(['down']);
  await box.alcove(['apply']);
  assert.equal(await box.sh('stat -c %s index/song.flac'), '5000\n');
  fs.rmSync(box.path('manifests/cd.yaml'));
  await box.alcove(['apply']);
  assert.match(fs.readFileSync(box.path('index/song.flac'), 'utf8'), /^CatalogFS=3\nsize=5000\n/);
});

test('a mount point inside the index is pointed at', async (box) => {
  box.declare('CatalogFS', 'cd', { index: '../index', mount: '../index/view' });
  assert.match((await box.alcove(['validate'], { code: 1 })).stderr, /cd\.yaml:\d+:\d+.*inside its own index/);
});

for (const addon of ['direct', 'stock']) {
  test(
    `${addon}: an ordinary user mounts, records a read-only disc, mends a killed worker and unmounts`,
    async (box) => {
      box.write('disc/music/song.flac', 'x'.repeat(5000));
      box.write('index/old', 'CatalogFS=3\nsize=9\n');
      await box.sh('chmod -R a-w disc index/old; touch -d @1000 disc/music/song.flac');
      box.declare('CatalogFS', 'cd', { index: '../index' });
      const user = await ordinaryUser(box);
      const alcove = (...args) => user.run(process.execPath, [ALCOVE, ...args], { env: { ALCOVE_FUSE_ADDON: addon } });
      await alcove('apply');
      await user.run('sh', ['-ec', 'cp -a disc/music index/; touch -d @5 index/old']);
      process.kill(JSON.parse((await alcove('status', '--json')).stdout).resources[0].pid, 'SIGKILL');
      await alcove('apply');
      assert.equal(
        (await user.run('stat', ['-c', '%s %a %Y', 'index/music/song.flac', 'index/old'])).stdout,
        '5000 444 1000\n9 444 5\n',
      );
      await alcove('down');
      assert.deepEqual(user.mounts(), []);
    },
    { skip: cannotBeOrdinaryUser() },
  );
}

test(
  'an ordinary user is told what allowOther needs, and can use it once that is there',
  async (box) => {
    box.declare('CatalogFS', 'cd', { index: '../index', mount: { path: '../view', allowOther: true } });
    const refused = await (await ordinaryUser(box)).run(process.execPath, [ALCOVE, 'apply'], { code: 1 });
    assert.match(refused.stdout + refused.stderr, /user_allow_other/);
    const user = await ordinaryUser(box, { allowOther: true });
    await user.run(process.execPath, [ALCOVE, 'apply']);
    assert.ok(user.mounts()[0].options.includes('default_permissions'));
  },
  { skip: cannotBeOrdinaryUser() },
);

test(
  "a mount that fusermount refuses fails with fusermount's own reason",
  async (box) => {
    box.declare('CatalogFS', 'cd', { index: '../index', mount: '../view' });
    const user = await ordinaryUser(box);
    box.mkdir('view');
    const { stdout, stderr } = await user.run(process.execPath, [ALCOVE, 'apply'], { code: 1 });
    assert.match(stdout + stderr, /could not mount .*no write access/);
    assert.deepEqual(user.mounts(), []);
  },
  { skip: cannotBeOrdinaryUser() || ADDONS[0].skip },
);

test.run();
