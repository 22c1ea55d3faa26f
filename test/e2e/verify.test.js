import fs from 'node:fs';
import { readBookmark } from '../../src/indexers/compare/verify-bookmark.ts';
import { withScan, writeScan } from '../../src/store/catalog/scan-meta.ts';
import { commitScan, snapshotFile } from '../../src/store/indexes.ts';
import { apply, entriesIn, entriesOf, headOf } from '../support/catalogs.js';
import { makeDisk, mountTmpfs, rot, withoutDisks, writeOld } from '../support/disks.js';
import { startWatch, statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const FILES = { 'a/x': 'first', 'a/y': 'second', z: 'the third' };

const rottedIn = async (box, name) => (await entriesOf(box, name)).filter((e) => e.rotted).map(({ path }) => path);
const statesOf = ({ files }) => files.map(({ state, path }) => `${state} ${path}`);

async function catalogOf(box, name, spec = {}, files = FILES) {
  writeOld(box, name, files);
  box.declare('Catalog', name, { source: `../${name}`, hash: 'sha256', ...spec });
  await apply(box);
}

test('rot is recorded in place of the current scan, survives undo, and travels in a quiet export', async (box) => {
  await catalogOf(box, 'd', { keep: 1, export: '../d.jsonl' });
  writeOld(box, 'd', { added: 'new' });
  await box.alcove(['update', 'd']);
  const earlier = headOf(box, 'd').scans[1];
  const lines = () => fs.readFileSync(box.path('d.jsonl'), 'utf8').split('\n');
  const entriesChangedSince = (before) =>
    lines().filter((line) => !before.includes(line) && line.includes('"path":"a'));

  const scanned = lines();
  await box.alcove(['verify', 'd']);
  assert.deepEqual(entriesChangedSince(scanned), []);
  const verified = lines();
  await box.alcove(['verify', 'd']);
  assert.deepEqual(lines(), verified);
  await box.alcove(['status', '--exit-code']);

  await rot(box, 'd/a/x');
  assert.deepEqual(statesOf(await box.json(['verify', 'd'], { code: 1 })), ['rotted a/x']);
  assert.equal(entriesChangedSince(verified).length, 1);
  assert.deepEqual(headOf(box, 'd').scans.slice(1), [earlier]);
  assert.deepEqual((await apply(box)).actions, []);
  assert.match((await box.alcove(['status', '--exit-code'], { code: 1 })).stdout, /verified .*\n +1 file has rotted/);

  const env = { ALCOVE_HOME: box.path('other-machine') };
  await apply(box, { env });
  const status = await statusOf(box, 'd', { env });
  assert.equal(status.rotted, 1);
  assert.match(status.detail, /verified/);

  await box.alcove(['undo', 'd']);
  assert.deepEqual(await rottedIn(box, 'd'), ['a/x']);
  await rot(box, 'd/a/x');
  await box.alcove(['verify', 'd:a/x']);
  assert.deepEqual(await rottedIn(box, 'd'), []);
});

test("a catalog's mount follows the scan that verify has amended", async (box) => {
  await catalogOf(box, 'd', { mount: '../shown' });
  await box.alcove(['verify', 'd']);
  assert.deepEqual((await apply(box)).actions, []);
  assert.deepEqual(await box.list('shown/a'), ['x', 'y']);
});

test('a verify that found nothing does not conflict with a scan that another machine made meanwhile', async (box) => {
  await catalogOf(box, 'd', { export: '../d.jsonl' });
  const env = { ALCOVE_HOME: box.path('other-machine') };
  await apply(box, { env });
  writeOld(box, 'd', { added: 'new' });
  await box.alcove(['update', 'd'], { env });
  await box.alcove(['verify', 'd']);
  assert.deepEqual((await apply(box)).actions, ['import']);
});

test('a copy is checked under either spelling of its names, and nothing of it is recorded', async (box) => {
  await catalogOf(box, 'd', {}, { 'caf\u00e9/\u00e9t\u00e9': 'summer', 'n\u00e9': 'one', 'ne\u0301': 'two' });
  writeOld(box, 'copy', { 'cafe\u0301/e\u0301te\u0301': 'summex', 'ne\u0301': 'two' });
  const head = headOf(box, 'd');
  const result = await box.json(['verify', 'd', '--source', 'copy'], { code: 1 });
  assert.deepEqual(statesOf(result), ['rotted caf\u00e9/\u00e9t\u00e9', 'missing n\u00e9']);
  assert.deepEqual(headOf(box, 'd'), head);
});

test('without hashes, a time that is off by an hour is no edit, and one that is off by a minute is', async (box) => {
  await catalogOf(box, 'card', { hash: 'none' });
  fs.utimesSync(box.path('card/a/x'), 1e9, 1e9 + 3600);
  fs.utimesSync(box.path('card/z'), 1e9, 1e9 + 60);
  const { stdout, stderr } = await box.alcove(['verify', 'card'], { code: 1 });
  assert.equal(stdout, 'edited      card:z\n');
  assert.match(stderr, /1 file has shifted/);
});

test('several catalogs are verified at once, and one that is away does not stop the others', async (box) => {
  for (const name of ['away', 'bad', 'good']) await catalogOf(box, name, { tags: ['t'], location: 'attic' });
  fs.rmSync(box.path('away'), { recursive: true });
  assert.match((await box.alcove(['verify', 'away', 'good'], { code: 2 })).stderr, /away was not checked: .*attic/);
  await rot(box, 'bad/z');
  const { files, summary } = await box.json(['verify', 'tag:t'], { code: 1 });
  assert.deepEqual(files, [{ path: 'z', state: 'rotted', by: 'hash', index: 'bad' }]);
  assert.deepEqual([summary.ok, summary.skipped.map(({ index }) => index)], [5, ['away']]);
  assert.deepEqual(await rottedIn(box, 'bad'), ['z']);
});

test('--rehash accepts a change made on purpose, but known rot only by its exact path or by force', async (box) => {
  await catalogOf(box, 'd');
  for (const path of ['a/x', 'a/y']) await rot(box, `d/${path}`);
  await box.alcove(['verify', 'd'], { code: 1 });
  await rot(box, 'd/z');
  for (const place of ['d', 'd:a', 'd:a/*']) await box.alcove(['update', place, '--rehash']);
  assert.deepEqual(statesOf(await box.json(['verify', 'd'], { code: 1 })), ['rotted a/x', 'rotted a/y']);
  await box.alcove(['update', 'd:a/x', '--rehash']);
  assert.deepEqual(await rottedIn(box, 'd'), ['a/y']);
  await box.alcove(['update', 'd', '--rehash', '--force']);
  await box.alcove(['verify', 'd']);
  assert.match((await box.alcove(['update', 'd:a'], { code: 2 })).stderr, /--rehash/);
});

/** A catalog whose file `m` takes far longer to read than any test runs. Its size is put in the scan afterwards. */
async function catalogWithEndlessFile(box, spec) {
  await catalogOf(box, 'd', {}, { ...FILES, m: '' });
  const { folder, scans } = headOf(box, 'd');
  const entries = await entriesIn(snapshotFile(folder, scans[0]));
  entries.find(({ path }) => path === 'm').size = 2 ** 39;
  const meta = await withScan(snapshotFile(folder, scans[0]), (_snapshot, scan) => scan);
  const scan = await writeScan(box.path('draft'), [entries], () => ({ ...meta, id: '0123456789abcdef' }));
  commitScan({ ...headOf(box, 'd'), scans: [] }, box.path('draft'), scan);
  fs.truncateSync(box.path('d/m'), 2 ** 39);
  fs.utimesSync(box.path('d/m'), 1e9, 1e9);
  box.declare('Catalog', 'd', { source: '../d', hash: 'sha256', ...spec });
  return {
    isAtEndlessFile: () => readBookmark(folder, '')?.after === 'a/y',
    shorten: () => fs.truncateSync(box.path('d/m'), 1),
  };
}

test('a verify that is killed has recorded its rot, and --resume skips only what was ok', async (box) => {
  const { isAtEndlessFile, shorten } = await catalogWithEndlessFile(box);
  await rot(box, 'd/a/x');
  const child = box.start(process.execPath, [ALCOVE, 'verify', 'd']);
  await box.until(isAtEndlessFile);
  child.kill('SIGKILL');
  await child.done;
  assert.deepEqual(await rottedIn(box, 'd'), ['a/x']);
  assert.equal(headOf(box, 'd').scans[0].verified, undefined);

  shorten();
  await rot(box, 'd/a/y');
  assert.deepEqual(statesOf(await box.json(['verify', 'd', '--resume'], { code: 1 })), ['rotted a/x', 'edited m']);
  assert.ok(headOf(box, 'd').scans[0].verified);
  const again = await box.json(['verify', 'd', '--resume'], { code: 1 });
  assert.deepEqual(statesOf(again), ['rotted a/x', 'rotted a/y', 'edited m']);
});

test('watch scrubs a disk, gives way to an update, and goes on where it stopped', async (box) => {
  const { isAtEndlessFile, shorten } = await catalogWithEndlessFile(box, { verify: '180d' });
  await rot(box, 'd/a/x');
  assert.ok(!(await apply(box)).actions.includes('verify'));
  const watch = startWatch(box);
  await box.until(isAtEndlessFile);
  assert.deepEqual(await rottedIn(box, 'd'), ['a/x']);
  await box.alcove(['update', 'd']);
  await watch.stop();

  shorten();
  for (const path of ['a/y', 'z']) await rot(box, `d/${path}`);
  startWatch(box);
  await box.until(() => headOf(box, 'd').scans[0].verified);
  assert.deepEqual(await rottedIn(box, 'd'), ['a/x', 'z']);
});

test(
  'a folder that the scan could not see fails verify and status',
  async (box) => {
    writeOld(box, 'd', FILES);
    fs.chmodSync(box.path('d/a'), 0);
    box.declare('Catalog', 'd', { source: '../d', hash: 'md5' });
    await box.run('setpriv', ['--bounding-set', '-dac_override,-dac_read_search', process.execPath, ALCOVE, 'apply']);
    const { summary } = await box.json(['verify', 'd'], { code: 1 });
    assert.deepEqual([summary.ok, summary.unseen.map(({ path }) => path)], [1, ['a']]);
    assert.equal((await box.json(['status', '--exit-code'], { code: 1 })).resources[0].unseen, 1);
  },
  { skip: without.root() || without.programs('setpriv') },
);

test(
  'files that another file system now covers are unreadable, and never rotted',
  async (box) => {
    await catalogOf(box, 'd');
    await mountTmpfs(box, 'd/a');
    writeOld(box, 'd', { 'a/x': 'other' });
    assert.deepEqual(statesOf(await box.json(['verify', 'd'], { code: 1 })), ['unreadable a/x', 'unreadable a/y']);
  },
  { skip: without.root() },
);

test(
  'rot on the device itself is found, and is still known after the folder has been renamed',
  async (box) => {
    const disk = await makeDisk(box, 'ROT');
    await disk.plug('d');
    await catalogOf(box, 'd', {}, { ...FILES, 'a/x': 'a text to find' });
    await box.run('umount', [box.path('d')]);
    const image = fs.readFileSync(disk.image);
    image[image.indexOf('a text to find')] ^= 1;
    fs.writeFileSync(disk.image, image);
    await disk.plug('elsewhere');
    await box.alcove(['verify', 'd'], { code: 1 });
    fs.renameSync(box.path('elsewhere/a'), box.path('elsewhere/b'));
    await box.alcove(['update', 'd']);
    assert.deepEqual(await rottedIn(box, 'd'), ['b/x']);
    assert.deepEqual(statesOf(await box.json(['verify', 'd'], { code: 1 })), ['rotted b/x']);
  },
  { skip: withoutDisks() },
);

test.run();
