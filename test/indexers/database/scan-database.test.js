import fs from 'node:fs';
import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { scanDatabase } from '../../../src/indexers/database/scan-database.ts';
import { walkCalls } from '../../../src/indexers/walk/native-calls.ts';
import { openSnapshot } from '../../../src/store/snapshot/reader.ts';
import { runJob } from '../../../src/workers/run-job.ts';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';
import { extremeTree } from '../walk/extreme-tree.js';

const DEFAULTS = {
  skip: 'none',
  ignoreHidden: false,
  ignoreSymlinks: false,
  followSymlinks: false,
  gitignore: false,
  ignore: [],
  oneFileSystem: false,
};

/** Scans on top of the sandbox's last scan. Paths come back relative to `tree`, which is `.`. */
async function scan(box, { dirs = ['.'], ...rules } = {}, run = scanDatabase) {
  const input = { rules: { ...DEFAULTS, ...rules, dirs: dirs.map((dir) => box.path('tree', dir)) } };
  const result = await run({ ...input, previous: box.path('last.db'), output: box.path('new.db') });
  fs.renameSync(box.path('new.db'), box.path('last.db'));
  const snapshot = await openSnapshot(box.path('last.db'));
  const paths = [];
  for await (const batch of snapshot.entries())
    paths.push(...batch.map(({ path }) => path.slice(box.path('tree/').length + 1) || '.'));
  await snapshot.close();
  assert.equal(result.entries, paths.length);
  return {
    paths,
    text: paths.join(' '),
    warnings: result.warnings.map((each) => each.replace(`${box.path('tree')}/`, '')),
  };
}

function plant(box, names) {
  for (const name of names.split(' ')) box.write(`tree/${name}`);
}

async function found(box) {
  const { stdout } = await box.run('find', [box.path('tree'), '-mindepth', '1', '-printf', '%P\\0']);
  return ['.', ...stdout.split('\0').slice(0, -1).sort(comparePaths)];
}

/** Scans as if some time had passed, so that every folder has settled. */
function later(box, rules) {
  const { now } = Date;
  Date.now = () => now() + 10_000;
  return scan(box, rules).finally(() => (Date.now = now));
}

test('the job gives the paths of find on an extreme tree, also without the addon', async (box) => {
  await extremeTree(box);
  const job = (input) => runJob('scan-database', input);
  assert.deepEqual((await scan(box, {}, job)).paths, await found(box));
  process.env.ALCOVE_PLAIN_FS = '1';
  box.finally(() => delete process.env.ALCOVE_PLAIN_FS);
  fs.rmSync(box.path('last.db'));
  assert.deepEqual((await scan(box, {}, job)).paths, await found(box));
});

test('each rule leaves out what it says, whatever the scan before it', async (box) => {
  plant(box, '.h/x d/f d/f.o');
  fs.symlinkSync('d', box.path('tree/l'));
  fs.symlinkSync('..', box.path('tree/d/up'));
  for (const [rules, text] of [
    [{ skip: 'dirs' }, '.h/x d/f d/f.o d/up l'],
    [{ skip: 'files' }, '. .h d'],
    [{ ignoreHidden: true, ignoreSymlinks: true }, '. d d/f d/f.o'],
    [{ followSymlinks: true, ignore: ['.h', '*.o'] }, '. d d/f d/up l l/f l/up'],
    [{}, '. .h .h/x d d/f d/f.o d/up l'],
    [{ dirs: ['d', '.', 'd', '.h'], ignoreHidden: true }, '. .h .h/x d d/f d/f.o d/up l'],
    [{ dirs: ['l'] }, 'l l/f l/f.o l/up'],
    [{ dirs: ['.', 'l/up/.h'], ignore: ['/d', '/.h'] }, '. l l/up/.h l/up/.h/x'],
  ]) {
    const { text: got, warnings } = await later(box, rules);
    assert.deepEqual([got, warnings], [text, []], JSON.stringify([rules, got, warnings]));
  }
});

test('the nearest ignore file has the last word, and an edit to one is noticed', async (box) => {
  plant(box, 'a.o build/x sub/b.o sub/build/y sub/own');
  box.write('tree/.gitignore', '\ufeff*.o\r\nbuild/\r\n');
  box.write('tree/sub/.ignore', '!build\n/own\n');
  const rules = { gitignore: true, ignoreHidden: true };
  assert.equal((await later(box, rules)).text, '. sub sub/build sub/build/y');
  box.write('tree/sub/.ignore', '!*.o');
  assert.equal((await later(box, rules)).text, '. sub sub/b.o sub/own');
});

test('an ignore file of the given name counts as it comes, changes and goes', async (box) => {
  plant(box, 'top/sub/a top/sub/b');
  box.write('tree/.gitignore', '*');
  const scanned = async () => (await later(box, { ignoreFiles: ['.ignore'], ignoreHidden: true, skip: 'dirs' })).text;
  assert.equal(await scanned(), 'top/sub/a top/sub/b');
  const file = box.write('tree/top/.ignore', 'a');
  assert.equal(await scanned(), 'top/sub/b');
  box.write(file, 'b');
  assert.equal(await scanned(), 'top/sub/a');
  await box.run('rm', [file]);
  assert.equal(await scanned(), 'top/sub/a top/sub/b');
});

test('a refresh after random changes equals find', async (box) => {
  for (let n = 0; n < 2500; n++) box.write(`tree/${'abc'[n % 3]}/${n % 7}/${n}`);
  const path = fc
    .array(fc.constantFrom('a', 'b', 'a b', '1', '2'), { minLength: 1, maxLength: 3 })
    .map((names) => `tree/${names.join('/')}`);
  for (const changes of fc.sample(fc.array(fc.tuple(path, fc.nat(2)), { maxLength: 3 }), { seed: 3, numRuns: 25 })) {
    for (const [name, action] of changes) {
      await box.run('sh', ['-c', ['rm -rf "$0"', 'mkdir -p "$0"', 'rm -rf "$0"; touch "$0"'][action], name], {
        code: 'any',
      });
    }
    assert.deepEqual((await later(box)).paths, await found(box));
  }
});

test('an absent dir keeps its entries, under the new rules', async (box) => {
  plant(box, 'disk/a disk/d/b.o');
  await scan(box, { dirs: ['disk'] });
  fs.rmSync(box.path('tree'), { recursive: true });
  const { text, warnings } = await scan(box, { dirs: ['disk', 'never'], ignore: ['*.o'] });
  assert.equal(text, 'disk disk/a disk/d');
  assert.deepEqual(warnings, [
    'disk: no such file or folder; its old entries are kept',
    'never: no such file or folder',
  ]);
});

test(
  'an absent mount keeps its entries until something else is there',
  async (box) => {
    await box.run('mount', ['-t', 'tmpfs', 'none', box.mkdir('tree/media/disk')]);
    await box.run('mount', ['-t', 'proc', 'none', box.mkdir('tree/proc')]);
    plant(box, 'media/disk/song');
    assert.equal((await later(box, { oneFileSystem: true })).text, '. media media/disk proc');
    assert.equal((await later(box)).text, '. media media/disk media/disk/song proc');
    await box.run('umount', [box.path('tree/media/disk')]);
    assert.deepEqual((await later(box)).warnings, ['media/disk: nothing is mounted there; its old entries are kept']);
    fs.rmSync(box.path('tree/media'), { recursive: true });
    for (let round = 0; round < 2; round++) assert.equal((await later(box)).text, '. media/disk media/disk/song proc');
    plant(box, 'media/disk/other');
    assert.equal((await later(box)).text, '. media media/disk media/disk/other proc');
  },
  { skip: without.root() },
);

test('unreadable folders keep their entries, with a bounded list of warnings', async (box) => {
  for (let n = 10; n < 40; n++) plant(box, `${n}/secret`);
  const before = await scan(box);
  for (let n = 10; n < 40; n++) fs.chmodSync(box.path(`tree/${n}`), 0);
  await box.run('chmod', ['a+rwx', box.dir, box.path('last.db')]);
  const after = await scan(box, {}, async (input) => {
    if (process.getuid() !== 0) return scanDatabase(input);
    process.seteuid(65534);
    return scanDatabase(input).finally(() => process.seteuid(0));
  });
  assert.deepEqual(after.paths, before.paths);
  assert.deepEqual(after.warnings.slice(19), [
    '29: permission denied; its old entries are kept',
    '10 more folders could not be read',
  ]);
});

test("Alcove's own mounts are not touched, even when they hang", async (box) => {
  box.declare('Playlist', 'list', { files: [box.write('tree/song')], mount: box.path('tree/list') });
  await box.alcove(['apply']);
  process.kill((await box.json(['status'])).resources[0].pid, 'SIGSTOP');
  fs.symlinkSync('list', box.path('tree/link'));
  const job = (input) => runJob('scan-database', input, { stallMs: 20_000 });
  assert.equal((await scan(box, { followSymlinks: true }, job)).text, '. link list song');
  assert.match((await scan(box, { dirs: ['link'] }, job)).warnings[0], /never indexed/);
});

test('a refresh lists only the folders that changed', async (box) => {
  plant(box, 'same/a changed/b');
  await later(box);
  plant(box, 'changed/c');
  const [calls, name] = walkCalls ? [walkCalls, 'listFolder'] : [fs, 'opendirSync'];
  const list = calls[name];
  const listed = [];
  calls[name] = (path, ...rest) => (listed.push(path), list(path, ...rest));
  const { text } = await later(box).finally(() => (calls[name] = list));
  assert.equal(text, '. changed changed/b changed/c same same/a');
  assert.deepEqual(listed, [`${box.path('tree')}/`, `${box.path('tree/changed')}/`]);
});

test(
  'a full disk is named as the cause, and leaves no file',
  async (box) => {
    await box.run('mount', ['-t', 'tmpfs', '-o', 'size=16k', 'none', box.mkdir('small')]);
    const rules = { ...DEFAULTS, dirs: ['/usr/share'] };
    await assert.rejects(scanDatabase({ rules, output: box.path('small/new.db') }), { code: 'ENOSPC' });
    assert.deepEqual(fs.readdirSync(box.path('small')), []);
  },
  { skip: without.root() },
);

test('a damaged last scan is done without', async (box) => {
  for (let n = 0; n < 4000; n++) box.write(`tree/d/${n * 7919}`);
  const { paths } = await later(box);
  for (const share of [0, 0.1, 0.2, 0.3, 0.9]) {
    const bytes = fs.readFileSync(box.path('last.db'));
    const at = Math.floor(bytes.length * share);
    box.write('last.db', bytes.fill(7, at, at + 500));
    assert.deepEqual((await later(box)).paths, paths);
  }
});

test.run();
