import fs from 'node:fs';
import { isRunning } from '../../src/base/processes.ts';
import { runtimeFolder } from '../../src/base/runtime-folder.ts';
import { unmount } from '../../src/fs/mount/unmount.ts';
import { pidFile } from '../../src/workers/address.ts';
import { appendLog, logFile, readLog } from '../../src/workers/logs.ts';
import { listWorkers, onWorkerEnd } from '../../src/workers/supervise.ts';
import { ADDONS, hold, mountFiles } from '../fs/files-view.js';
import { mountProgram } from '../support/mount.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const SPEC = { texts: { a: 'first' } };

function assertNothingLeft(box) {
  assert.deepEqual([box.mounts(), box.processes(), listWorkers(box.paths)], [[], [], []]);
}

test('a worker reports, reloads and stops, and its files are private', async (box) => {
  const mount = await mountFiles(box, SPEC);
  const before = await mount.status();
  assert.deepEqual([listWorkers(box.paths), before.detail, before.pid], [[mount.id], '0 files', mount.pid]);
  assert.equal(await box.sh('find run -perm /077'), '');
  await assert.rejects(mount.reload({ refuse: 'a bad list' }), /a bad list/);
  assert.deepEqual([(await mount.status()).specHash, await box.sh('cat mnt/a')], [before.specHash, 'first']);
  assert.notEqual((await mount.reload({ texts: { b: 'second' } })).specHash, before.specHash);
  await box.until(async () => (await box.sh('test ! -e mnt/a; cat mnt/b')) === 'second');
  await assert.rejects(mountFiles(box, SPEC), /already running/);
  await mount.stop();
  await mount.stop();
  assert.equal(await mount.status(), 'absent');
  await box.until(() => !isRunning(mount.pid));
  assertNothingLeft(box);
  assert.equal(mount.log().match(/view closed/g).length, 2);
});

test('a start that fails names its cause and leaves nothing', async (box) => {
  await assert.rejects(mountFiles(box, { refuse: 'a bad list' }), /a bad list/);
  await assert.rejects(mountProgram(box, 'mounts/nothing', {}), /Cannot find module/);
  await assert.rejects(mountFiles(box, { hang: true }, { env: { ALCOVE_STALL_TIMEOUT: '1s' } }), { code: 'timeout' });
  box.write('full/precious');
  await assert.rejects(mountFiles(box, SPEC, { at: 'full' }), /full is not empty/);
  const deep = Array(5).fill('d'.repeat(250)).join('/');
  await assert.rejects(mountFiles(box, SPEC, { at: deep }), /too long for a mount point/);
  await assert.rejects(mountFiles(box, SPEC, { path: box.write('file'), nonEmpty: true }), /not a folder/);
  assertNothingLeft(box);
});

test('a runtime folder may be too long for a socket address', async (box) => {
  box.paths.runtimeBase = box.path('r'.repeat(150));
  const mount = await mountFiles(box, SPEC);
  assert.equal((await mount.status()).pid, mount.pid);
});

for (const { addon, skip } of ADDONS) {
  const endings = {
    'a stop': (_box, mount) => mount.stop(),
    SIGTERM: (_box, mount) => process.kill(mount.pid, 'SIGTERM'),
    'a lazy unmount from outside': (box) => box.run('fusermount', ['-uz', 'mnt']),
  };
  for (const [name, end] of Object.entries(endings)) {
    test(
      `${addon}: after ${name} a busy worker makes way, serves its open file and leaves its successor alone`,
      async (box) => {
        const old = await mountFiles(box, SPEC, { addon });
        const finish = await hold(box, 'mnt/a');
        const ended = new Promise((resolve) => onWorkerEnd(box.paths, old.id, resolve));
        await end(box, old);
        await ended;
        assert.deepEqual([box.mounts(), await old.status(), isRunning(old.pid)], [[], 'absent', true]);
        const next = await mountFiles(box, { texts: { a: 'second' } }, { addon });
        assert.equal(String(await finish()), '5\nfirst');
        await box.until(() => !isRunning(old.pid));
        assert.deepEqual([(await next.status()).pid, await box.sh('cat mnt/a')], [next.pid, 'second']);
      },
      { skip },
    );
  }

  test(
    `${addon}: a worker ends when its mount is removed`,
    async (box) => {
      const mount = await mountFiles(box, SPEC, { addon });
      await box.run('fusermount', ['-u', 'mnt']);
      await box.until(() => !isRunning(mount.pid));
      assertNothingLeft(box);
    },
    { skip },
  );

  test(
    `${addon}: a worker ends when its connection is aborted under an open file`,
    async (box) => {
      const mount = await mountFiles(box, SPEC, { addon });
      await hold(box, 'mnt/a');
      await box.run('umount', ['-f', 'mnt'], { code: 'any' });
      await box.until(() => !isRunning(mount.pid));
      assert.equal(await mount.status(), 'absent');
    },
    { skip: skip || without.root() },
  );
}

test('a killed worker is absent, and its dead mount can be removed', async (box) => {
  const mount = await mountFiles(box, SPEC);
  process.kill(mount.pid, 'SIGKILL');
  await box.until(async () => (await mount.status()) === 'absent');
  const [dead] = box.mounts();
  await unmount(dead);
  await unmount(dead);
  await mountFiles(box, SPEC);
  assert.equal(await box.sh('cat mnt/a'), 'first');
});

test('a frozen worker is silent, its mount comes off, and a stop kills it', async (box) => {
  const mount = await mountFiles(box, SPEC);
  process.kill(mount.pid, 'SIGSTOP');
  await unmount(box.mounts()[0]);
  assert.equal(await mount.status(), 'silent');
  await mount.stop();
  await box.until(() => !isRunning(mount.pid));
  assertNothingLeft(box);
});

test('a stop spares a process that has taken the id of a dead worker', async (box) => {
  const mount = await mountFiles(box, SPEC);
  process.kill(mount.pid, 'SIGKILL');
  await box.until(() => !isRunning(mount.pid));
  const bystander = box.start('cat');
  fs.writeFileSync(pidFile(box.paths, mount.id), String(bystander.pid));
  await mount.stop();
  assert.ok(isRunning(bystander.pid));
  assert.deepEqual(
    fs.readdirSync(runtimeFolder(box.paths)).filter((name) => !name.endsWith('.log')),
    [],
  );
});

test('a log keeps its newest lines, whole and stamped, within its bound', (box) => {
  const owner = { kind: 'Playlist', name: '../odd' };
  for (let line = 0; line < 600; line++) appendLog(box.paths, owner, `${'x'.repeat(1000)}\nline ${line}`);
  assert.ok(fs.statSync(logFile(box.paths, owner)).size <= 256 * 1024);
  assert.match(readLog(box.paths, owner), /^(\d{4}-\S+Z (x{1000}|line \d+)\n)+$/);
  assert.match(readLog(box.paths, owner), /line 599\n$/);
});

test.run();
