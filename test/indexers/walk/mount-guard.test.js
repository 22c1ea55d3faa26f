import fs from 'node:fs';
import { isSkipped, isUntouchable, MountGuard } from '../../../src/indexers/walk/mount-guard.ts';
import { MountMap } from '../../../src/indexers/walk/mount-map.ts';
import { assert, test } from '../../support/test.js';

const mount = (path, type) => ({ id: 1, device: '0:1', root: '/', path, type, source: '', options: [] });

/** A test that is given a real folder with the subfolders `games` and `under`. */
function testInFolder(name, body) {
  test(name, (box) => {
    box.mkdir('games');
    box.mkdir('under');
    body(box.dir);
  });
}

test('the mount map leaves out a mount that a later one hides', () => {
  const map = new MountMap([mount('/', 'ext4'), mount('/a/old', 'xfs'), mount('/a', 'tmpfs'), mount('/a/new', 'xfs')]);
  assert.deepEqual([...map.mountsIn('/').keys()], ['a']);
  assert.deepEqual([...map.mountsIn('/a/').keys()], ['new']);
  assert.equal(map.mountsIn('/a/new/'), undefined);
});

test('pseudo file systems and views are skipped, and an automount point is not touched', () => {
  const mounts = ['ext4', 'proc', 'fuse.alcove', 'autofs'].map((type) => mount('/a', type));
  assert.deepEqual(mounts.map(isSkipped), [false, true, true, false]);
  assert.deepEqual(mounts.map(isUntouchable), [false, true, true, true]);
});

testInFolder('a walk knows which mount each folder is on', (root) => {
  const guard = new MountGuard([
    mount('/', 'ext4'),
    mount(`${root}/games`, 'vfat'),
    mount(`${root}/view`, 'fuse.alcove'),
  ]);
  const top = guard.reach(root);
  assert.equal(guard.enter(top, 'under').mount.type, 'ext4');
  assert.equal(guard.enter(guard.enter(top, 'games'), 'deeper').mount.type, 'vfat');
  assert.equal(guard.reach(`${root}/view/absent`).mount.type, 'fuse.alcove');
  assert.throws(() => guard.reach(`${root}/absent`), { code: 'ENOENT' });
});

testInFolder('other views are barred, also through a link, unless the walk starts in one', (root) => {
  const table = [
    mount(`${root}/view`, 'fuse.alcove'),
    mount(`${root}/peek`, 'fuse.peekfs'),
    mount(`${root}/games`, 'vfat'),
  ];
  fs.symlinkSync('view/game', `${root}/to-view`);
  fs.symlinkSync('games', `${root}/to-games`);
  const guard = new MountGuard(table);
  assert.equal(guard.startAt(root), root);
  assert.deepEqual(
    table.map(({ path }) => guard.bars(path)),
    [true, true, false],
  );
  assert.equal(guard.follow(`${root}/to-view`), undefined);
  assert.equal(guard.follow(`${root}/to-games`), `${root}/games`);

  const inside = new MountGuard(table);
  inside.startAt(`${root}/view/folder`);
  assert.equal(inside.follow(`${root}/to-view`), `${root}/view/game`);
});

testInFolder('a view that covers its games reads them from underneath', (root) => {
  const own = { mountPath: `${root}/games`, covered: `${root}/under` };
  fs.symlinkSync(`${root}/games/nes/a.nes`, `${root}/under/link`);
  const guard = new MountGuard([]);
  assert.equal(guard.startAt(`${root}/games/nes`, own), `${root}/under/nes`);
  assert.equal(guard.follow(`${root}/under/link`), `${root}/under/nes/a.nes`);
  assert.ok(guard.bars(own.mountPath));
});

test.run();
