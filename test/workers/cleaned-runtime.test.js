import fs from 'node:fs';
import { runtimeFolder } from '../../src/base/runtime-folder.ts';
import { tryLock } from '../../src/store/lock.ts';
import { readNote, writeNote } from '../../src/store/notes.ts';
import { changesOf, declarePlaylist, statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

async function mountOne(box) {
  declarePlaylist(box, 'mix', ['a.mp3']);
  await box.alcove(['apply', '-f', 'manifests']);
  return box.processes();
}

test(
  "systemd's cleaning leaves sockets, locks, notes and logs alone",
  async (box) => {
    await mountOne(box);
    writeNote(box.paths, 'kept', 1);
    const folder = runtimeFolder(box.paths);
    const before = fs.readdirSync(folder);
    const litter = box.write(`${folder}/litter`);
    // An age of 0 makes every file old enough.
    const rules = box.write('clean.conf', `e ${box.path('run')} - - - 0\n`);
    await box.run('systemd-tmpfiles', ['--clean', rules]);
    assert.equal(fs.existsSync(litter), false);
    assert.deepEqual(fs.readdirSync(folder), before);
    assert.equal(readNote(box.paths, 'kept'), 1);
  },
  { skip: without.programs('systemd-tmpfiles') },
);

for (const [length, name] of Object.entries({ short: 'run', long: 'r'.repeat(120) })) {
  test(`a worker goes on as it was when its runtime folder, of ${length} path, is deleted`, async (box) => {
    box.env.ALCOVE_RUNTIME = box.path(name);
    const workers = await mountOne(box);
    const { state } = await statusOf(box, 'mix');
    fs.rmSync(box.path(name), { recursive: true });
    assert.equal((await statusOf(box, 'mix')).state, state);
    fs.rmSync(box.path(name), { recursive: true });
    assert.deepEqual(await changesOf(box, ['apply']), []);
    assert.deepEqual(box.processes(), workers);
  });
}

test('down ends a worker that has lost its socket, even one that is frozen', async (box) => {
  for (const isFrozen of [false, true]) {
    const [worker] = await mountOne(box);
    fs.rmSync(box.path('run'), { recursive: true });
    if (isFrozen) process.kill(worker, 'SIGSTOP');
    await box.alcove(['down']);
    await box.until(() => box.processes().length === 0);
    assert.deepEqual(box.mounts(), []);
  }
});

test('a lock whose file is deleted is soon held again', async (box) => {
  const release = await tryLock(box.paths, 'long');
  const file = `${runtimeFolder(box.paths)}/long.lock`;
  fs.rmSync(box.path('run'), { recursive: true });
  await box.until(() => fs.readFileSync('/proc/locks', 'utf8').match(`WRITE .*:${fs.statSync(file).ino} `));
  assert.equal(await tryLock(box.paths, 'long'), undefined);
  await release();
  const next = await tryLock(box.paths, 'long');
  assert.ok(next);
  await next();
});

test.run();
