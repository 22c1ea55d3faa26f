import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../../src/base/processes.ts';
import { becomes, indexOf, liveDatabase, pathsIn } from '../support/live.js';
import { fingerprint, statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { LOCATE } from '../support/server.js';
import { assert, test } from '../support/test.js';

test('find, ls, a search folder and a playlist show a change with no pass, and an idle worker writes nothing', async (box) => {
  box.write('tree/old/first.mp3');
  box.declare('Playlist', 'songs', { query: { patterns: ['mp3$'] }, mount: box.path('songs') });
  box.declare('SearchFolder', 'search', { mount: box.path('search') });
  const tree = await liveDatabase(box);
  const { scans } = indexOf(box);

  box.write('tree/old/second.mp3');
  fs.renameSync(`${tree}/old`, `${tree}/new`);
  await becomes(box);
  assert.equal((await box.alcove(['find', 'second'])).stdout, `${tree}/new/second.mp3\n`);
  assert.match((await box.alcove(['ls', 'live:new'])).stdout, /first\.mp3.*second\.mp3/s);
  assert.equal(JSON.parse((await box.alcove(['ls', '--json'])).stdout)[0].entries, 4);
  for (const folder of ['songs', 'search/mp3']) {
    await box.until(async () => (await box.list(folder)).join() === 'first.mp3,second.mp3');
  }
  const status = await statusOf(box, 'live');
  assert.deepEqual([status.state, status.detail, status.warnings], ['ready', '4 entries, live', undefined]);

  const before = await fingerprint(box, 'data');
  box.write('tree/new/first.mp3', 'new contents, and the same name');
  await sleep(1200);
  assert.equal(await fingerprint(box, 'data'), before);
  assert.deepEqual(indexOf(box).scans, scans);
});

test('a folder that was empty at the scan needs no other scan when it fills', async (box) => {
  await liveDatabase(box);
  box.write('tree/first');
  await becomes(box);
  assert.equal((await statusOf(box, 'live')).detail, '2 entries, live');
});

test('a regex that runs in a thread finds the right names among thousands of new ones in one folder', async (box) => {
  box.write('tree/first');
  box.declare('Server', 'server', {});
  const tree = await liveDatabase(box);
  for (let number = 1000; number < 3500; number++) fs.writeFileSync(`${tree}/n${number}`, '');
  await becomes(box);
  const { stdout } = await box.run(LOCATE, ['--regex', '/n(1+00+7|3+4+9+)$']);
  assert.equal(stdout, `${tree}/n1007\n${tree}/n3349\n${tree}/n3449\n${tree}/n3499\n`);
});

test('the worker follows new rules, and ends with `down`, with another `refresh` and with its manifest', async (box) => {
  const tree = await liveDatabase(box, { ignore: ['*.o'] });
  box.write('tree/a.o');
  box.write('tree/a.c');
  await becomes(box, [tree, `${tree}/a.c`]);
  await liveDatabase(box);
  box.write('tree/b.o');
  const known = await becomes(box);

  const endsAfter = async (action) => {
    const { pid } = await statusOf(box, 'live');
    await action();
    await box.until(() => !isRunning(pid));
  };
  await endsAfter(() => box.alcove(['down']));
  box.write('tree/while-down');
  assert.deepEqual(await pathsIn(box), known);
  await box.alcove(['apply']);
  await becomes(box);
  await endsAfter(() => liveDatabase(box, { refresh: 'manual' }));
  await becomes(box);
  await liveDatabase(box);
  await endsAfter(() => box.alcove(['rm', 'live']));
  assert.deepEqual(fs.readdirSync(`${box.paths.data}/databases`), []);
});

test('a long log is folded into a new snapshot, and no reader meanwhile loses a name', async (box) => {
  const tree = await liveDatabase(box);
  const [{ id }] = indexOf(box).scans;
  const first = box.write('tree/many/0');
  for (let at = 1; at < 21_000; at++) fs.linkSync(first, `${tree}/many/${at}`);
  const counts = [];
  const failures = [];
  await box.until(async () => {
    box.write(`tree/during-${counts.length}`);
    await pathsIn(box).then(
      ({ length }) => counts.push(length),
      (error) => failures.push(error.message),
    );
    return indexOf(box).scans[0].id !== id;
  });
  assert.deepEqual(failures, []);
  assert.deepEqual(
    counts,
    counts.toSorted((a, b) => a - b),
  );
  await becomes(box);
  await box.until(() => !fs.readdirSync(indexOf(box).folder).some((name) => name.startsWith(id)));
});

test(
  'a disk that is mounted is read, and keeps its entries when it goes, even through the next scan',
  async (box) => {
    const disk = box.mkdir('tree/disk');
    await liveDatabase(box);
    await box.run('mount', ['-t', 'tmpfs', 'tmpfs', disk]);
    box.write('tree/disk/folder/on-disk');
    const withDisk = await becomes(box);
    await box.run('umount', ['-l', disk]);
    withDisk.push(box.write('tree/later'));
    await becomes(box, withDisk);
    await box.until(async () => /disk: nothing is mounted/.test((await statusOf(box, 'live')).warnings));
    await box.alcove(['update', 'live']);
    assert.deepEqual(await pathsIn(box), withDisk);
    box.write('tree/disk/something-else');
    await becomes(box);
    await box.until(async () => (await statusOf(box, 'live')).warnings === undefined);
  },
  { skip: without.root() },
);

test(
  'a FUSE mount is refreshed on a timer, and status says so',
  async (box) => {
    const share = box.mkdir('tree/share');
    await liveDatabase(box);
    box.write('server/folder/remote');
    box.start('bindfs', ['-f', box.path('server'), share]);
    await box.until(() => box.mounts().length > 0);
    await becomes(box);
    assert.match(
      (await statusOf(box, 'live')).warnings.join(),
      /tree\/share is refreshed on a timer, every 1m: shares/,
    );
  },
  { skip: without.root() || without.programs('bindfs') },
);

test(
  "it takes half of the user's watches, and status names the folders that are left to the timer",
  async (box) => {
    for (let at = 10; at < 40; at++) box.write(`tree/${at}/file`);
    box.declare('Database', 'live', { dirs: [box.path('tree')], refresh: 'live' });
    // A user namespace has a limit of its own, so the machine's stays as it is.
    const script = 'echo 20 > /proc/sys/user/max_inotify_watches && exec "$@"';
    await box.run('unshare', ['-Ur', 'sh', '-c', script, 'sh', process.execPath, ALCOVE, 'apply']);
    const { pid, warnings } = await box.until(async () => {
      const status = await statusOf(box, 'live');
      return /20 more/.test(status.warnings) && status;
    });
    assert.match(warnings[0], /tree\/19 and 20 more folders are refreshed on a timer.* may take 10;/);
    const { stdout } = await box.run('grep', ['-rh', '^inotify wd', `/proc/${pid}/fdinfo`], { code: 'any' });
    assert.equal(stdout.trim().split('\n').length, 10);
  },
  { skip: without.root() || without.programs('unshare') },
);

test.run();
