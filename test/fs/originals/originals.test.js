import fs from 'node:fs';
import { narrowedByFolder } from '../../../src/fs/originals/access.ts';
import { playlistView } from '../../support/playlists.js';
import { assert, test } from '../../support/test.js';

test('no user is given more than the folder and the file together allow', () => {
  const bitsFor = ({ uid, groups }, node) =>
    (node.mode >> (uid === node.uid ? 6 : groups.includes(node.gid) ? 3 : 0)) & 7;
  const users = [1, 2, 3].flatMap((uid) => [[], [1], [2], [1, 2]].map((groups) => ({ uid, groups })));
  const nodes = (modes) => modes.flatMap((mode) => [1, 2].flatMap((uid) => [1, 2].map((gid) => ({ mode, uid, gid }))));
  for (const folder of nodes([0o700, 0o710, 0o701, 0o755])) {
    for (const file of nodes([0o600, 0o640, 0o604, 0o644, 0o664, 0o666])) {
      for (const mounter of [0, 9]) {
        for (const user of users) {
          const allowed = bitsFor(user, folder) & 1 ? bitsFor(user, file) : 0;
          assert.equal(
            bitsFor(user, narrowedByFolder(folder, file, mounter)) & ~allowed,
            0,
            JSON.stringify({ folder, file, user }),
          );
        }
      }
    }
  }
});

test("a folder's group keeps the files that it can read", () => {
  assert.deepEqual(narrowedByFolder({ mode: 0o750, uid: 0, gid: 7 }, { mode: 0o644, uid: 0, gid: 0 }, 5), {
    mode: 0o640,
    uid: 5,
    gid: 7,
  });
});

test('a link or a FIFO put in the place of an original or its folder is not followed', async (box) => {
  for (const path of ['a/x', 'b/y', 'b/z', 'elsewhere/x']) box.write(path, path);
  const view = await playlistView(box, { files: ['a/x', 'b/y', 'b/z'] });
  for (const path of ['a', 'b/y', 'b/z']) fs.rmSync(box.path(path), { recursive: true });
  fs.symlinkSync('elsewhere', box.path('a'));
  fs.symlinkSync('../elsewhere/x', box.path('b/y'));
  await box.run('mkfifo', ['b/z']);
  for (const name of ['x', 'y', 'z']) {
    await assert.rejects(view.open(name, fs.constants.O_RDONLY), { code: /ENOENT|ELOOP/ });
    assert.equal(await view.stat(name), undefined);
  }
});

test('times reach the original to the nanosecond, before 1970 and after 2038', async (box) => {
  const view = await playlistView(box, { files: [box.write('x')] });
  for (const time of [
    1_700_000_000_123_456_789n,
    1_700_000_000_000_001_000n,
    -86_400_000_001_000n,
    -1_500_000_001n,
    4_000_000_000_000_000_000n,
    0n,
  ]) {
    await view.setTimes('x', 7_000_000_000n, time);
    const { atimeNs, mtimeNs } = fs.statSync(box.path('x'), { bigint: true });
    assert.deepEqual([atimeNs, mtimeNs], [7_000_000_000n, time]);
  }
});

test.run();
