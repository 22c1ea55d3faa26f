import fs from 'node:fs';
import { join } from 'node:path';
import { noteHiddenCopy } from '../../../../src/fs/saving/unsaved-folder.ts';
import { without } from '../../../support/needs.js';
import { playlistView, shownBy } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

async function write(view, path, text) {
  const file = await view.create(path, 0o644);
  fs.writeSync(file.fd, text);
  await file.onFlush();
  fs.closeSync(file.fd);
  await file.onClose();
}

test('only the owner of the mount may make a file', async (box) => {
  const view = await playlistView(box, { files: [box.write('a', 'a')] }, { allowOther: true });
  const caller = { uid: process.getuid() + 1, gid: 0, pid: 0 };
  await assert.rejects(view.create('new', 0o644, caller), { code: 'EACCES' });
  assert.deepEqual(await shownBy(view), { a: 'a' });
});

test('a save that fails keeps the new file, and follows no link that was put in the way', async (box) => {
  box.write('elsewhere/a', 'not listed');
  const view = await playlistView(box, { files: [box.write('m/a', 'old')] });
  await write(view, 'new', 'new');
  fs.renameSync(box.path('m'), box.path('moved'));
  fs.symlinkSync('elsewhere', box.path('m'));
  await assert.rejects(view.rename('new', 'a'), { code: 'ENOENT' });
  assert.equal(fs.readFileSync(box.path('elsewhere/a'), 'utf8'), 'not listed');
  fs.rmSync(box.path('m'));
  fs.renameSync(box.path('moved'), box.path('m'));
  assert.deepEqual(await shownBy(view), { a: 'old', new: 'new' });
});

test('a folder that holds a new file is not empty, and takes the file along when it is renamed', async (box) => {
  const view = await playlistView(box, {
    files: [box.write('m/one/a', 'a'), box.write('m/two/b', 'b')],
    layout: 'tree',
  });
  await write(view, 'one/new', 'new');
  await view.unlink('one/a');
  assert.throws(() => view.rmdir('one'), { code: 'ENOTEMPTY' });
  await view.rename('one', 'three');
  assert.deepEqual(await shownBy(view), { 'three/new': 'new', 'two/b': 'b' });
});

test('the hidden copy of a worker that was killed is removed at the next mount, and that of a live one is not', async (box) => {
  const deadPid = (await box.run('sh', ['-c', 'echo $$'])).stdout.trim();
  fs.mkdirSync(join(box.paths.data, 'unsaved'), { recursive: true });
  for (const pid of [deadPid, process.pid]) noteHiddenCopy(box.paths, box.write(`m/.alcove-${pid}-x.tmp`, 'half'));
  await playlistView(box, { files: [box.write('m/a')] });
  assert.deepEqual(await box.list('m'), [`.alcove-${process.pid}-x.tmp`, 'a']);
});

test(
  "a save keeps the original's ACL and extended attributes",
  async (box) => {
    const view = await playlistView(box, { files: [box.write('m/a', 'old')] });
    const facts = async () => (await box.run('sh', ['-c', 'getfacl m/a; getfattr -d m/a'])).stdout;
    await box.run('sh', ['-ec', 'setfacl -m u:1234:rw m/a; setfattr -n user.rating -v 5 m/a']);
    const before = await facts();
    await write(view, 'new', 'new');
    await view.rename('new', 'a');
    assert.deepEqual([await shownBy(view), await facts()], [{ a: 'new' }, before]);
  },
  { skip: without.programs('setfacl', 'setfattr') || without.addon() },
);

test.run();
