// Policies over catalogs of disks that never existed.
import { readMountTable } from '../../../src/base/mount-table.ts';
import { fewestDisks } from '../../../src/indexers/copies/fewest-disks.ts';
import { judgePolicy } from '../../../src/indexers/copies/judge.ts';
import { describePolicy } from '../../../src/reconciler/parts/policy/describe.ts';
import { situationOf } from '../../../src/reconciler/parts/policy/order.ts';
import { writeIndex } from '../../../src/store/indexes.ts';
import { fileEntry, storeCatalog } from '../../support/stored-catalog.js';
import { assert, test } from '../../support/test.js';

const GIB = 2 ** 30;
const DAY = 86_400_000;

const file = (path, contents = path, more = {}) => fileEntry(path, contents, { hash: 'sha256', ...more });
const gibibytes = (path, count) => file(path, path, { size: count * GIB });
const placeOn = (uuid, more) => ({ type: 'ext4', uuid, path: '/', ownMount: true, ...more });

/** Stores the catalogs, each on a disk of its own unless it says otherwise, and judges a policy over `laptop`. */
async function judge(box, disks, spec = {}) {
  const catalogs = [];
  for (const [name, { files = [], tags = [], ignore = [], head, undeclared, ...facts }] of Object.entries(disks)) {
    const index = await storeCatalog(box, name, files, { binding: placeOn(name), free: 100 * GIB, total: 0, ...facts });
    writeIndex({ ...index, ...head });
    if (!undeclared) catalogs.push({ kind: 'Catalog', name, tags, ignore, hash: facts.hash ?? 'sha256' });
  }
  const policy = { files: ['laptop'], copies: 2, require: {}, fill: [], catalogs, ...spec };
  const situation = situationOf(policy, box.paths, readMountTable(), Date.now());
  for (const disk of situation.order.disks) if (spec.connected?.includes(disk.index.name)) disk.root = '/somewhere';
  const judgement = await judgePolicy(situation.order, () => {});
  const steps = judgement.next.map(({ action, name, files }) => `${action} ${name} ${files}`);
  return { ...judgement, ...describePolicy('photos', judgement, situation), steps };
}

const system = (path) => placeOn('root', { path, ownMount: false });
const pool = { ...placeOn('pool'), backing: ['laptop', 'other'].map((uuid) => ({ ...placeOn(uuid), at: '' })) };
const linked = { inode: 7, linkGroup: 1, links: 2 };

/** Each is a catalog that seems to have a copy of the laptop's `a`. */
const NO_COPIES = {
  'has other contents under the name': { files: [file('a', 'b')] },
  'has no hash': { files: [fileEntry('a', 'a')] },
  'has rotted': { files: [file('a', 'a', { rotted: 1 })] },
  'has a guessed hash': { files: [file('a', 'a', { unconfirmed: true })] },
  'could not be seen': { files: [file('a', 'a', { unseen: 'permission denied' })] },
  'lies in an archive': { files: [file('z.zip', 'z', { archive: true }), file('z.zip/a', 'a', { member: true })] },
  'is the temporary file of a killed copy': { files: [file('.alcove-1-x.tmp', 'a')] },
  'is on the same disk': { files: [file('a')], binding: placeOn('laptop', { path: '/backup' }) },
  'is in a pool that has that disk': { files: [file('a')], binding: pool },
  'is in a catalog that is no longer declared': { files: [file('a')], undeclared: true },
  'is on a disk where verify missed files': {
    files: [file('a')],
    head: { found: { at: Date.now(), missing: 1, edited: 0 } },
  },
  'is on a disk that seems emptied': { files: [file('a')], head: { checked: { refused: { dropped: 9, of: 9 } } } },
};

for (const [how, other] of Object.entries(NO_COPIES)) {
  test(`a file that ${how} is no copy`, async (box) => {
    const { met, range } = await judge(box, { laptop: { files: [file('a')] }, other });
    assert.deepEqual({ met, range }, { met: false, range: [1, 1] });
  });
}

test('a copy counts under any name, and two on one disk count once', async (box) => {
  const disks = { laptop: { files: [file('a')] }, other: { files: [file('x/y', 'a'), file('z', 'a')] } };
  assert.equal((await judge(box, disks)).detail, '1 file (1B) has 2 copies');
  assert.deepEqual((await judge(box, disks, { copies: 3 })).range, [2, 2]);
});

test("on the system's disk a hard link is no copy, even if only one of its scans knows of it", async (box) => {
  const { short, warnings } = await judge(box, {
    laptop: { files: [file('a', 'a', { inode: 7 }), file('b', 'b', { inode: 8 })], binding: system('/home') },
    other: { files: [file('a', 'a', linked), file('b', 'b', { inode: 9 })], binding: system('/backup'), linked: 1 },
  });
  assert.equal(short.files, 1);
  assert.match(warnings[0], /would be lost with it/);
});

test('it says what falls short by folder, and which disk to fetch from where', async (box) => {
  const files = ['P/2019/a', 'P/2019/x/b', 'P/2020/c', 'P/2020/d', 'Q/e'].map((path) => gibibytes(path, 1));
  const { detail, warnings } = await judge(
    box,
    { laptop: { files }, red: { files: [files[2]] }, blue: { head: { location: 'top drawer' }, free: 410 * GIB } },
    { files: ['laptop:P', 'laptop:P/2019'], fill: ['blue'], connected: ['laptop'] },
  );
  assert.equal(detail, '3 files (3.0G) have 1 of 2 copies; connect blue (top drawer, 410.0G free)');
  assert.deepEqual(warnings, [
    'laptop:P/2019: 2 files (2.0G), with 1 of 2 copies',
    'laptop:P/2020: 1 file (1.0G) directly in it, with 1 of 2 copies',
  ]);
});

test('a policy is not met while its files are unknown, unhashed or unsound', async (box) => {
  const other = { files: [file('a')] };
  for (const [files, spec, expected] of [
    [[file('a')], { files: ['laptop:gone'] }, /laptop:gone is not in its catalog/],
    [[file('a')], { files: ['tag:none'] }, /no catalog matches tag:none/],
    [[fileEntry('a', 'a')], {}, /no hash for 1 file: give it `hash: sha256`/],
    [[file('a', 'a', { rotted: 1 })], {}, /1 of 2 copies; connect laptop and run `alcove repair laptop`$/],
    [[file('b', 'b', { rotted: 1 })], {}, /no sound copy is known of 1 file/],
    [[file('a', 'a', { unconfirmed: true })], {}, /alcove verify laptop/],
  ]) {
    const { policy, detail } = await judge(box, { laptop: { files }, other }, spec);
    assert.equal(policy.met, false);
    assert.match(detail, expected);
  }
});

test('`require` picks the one disk that meets both counts, and `verifiedWithin` asks for a verify', async (box) => {
  const laptop = { files: [file('a')], hashedSince: Date.now() };
  const spec = { require: { 'tag:offsite': 1 }, fill: ['blue', 'red'], connected: ['laptop'] };
  assert.deepEqual((await judge(box, { laptop, blue: {}, red: { tags: ['offsite'] } }, spec)).steps, ['fill red 1']);
  const onBlue = await judge(box, { laptop, blue: laptop, red: { tags: ['offsite'] } }, spec);
  assert.match(onBlue.detail, /too few copies on tag:offsite; connect red/);

  const read = (daysAgo) => ({ laptop, red: { files: laptop.files, verified: Date.now() - daysAgo * DAY } });
  assert.equal((await judge(box, read(300), { verifiedWithin: '1y' })).met, true);
  assert.deepEqual((await judge(box, read(400), { verifiedWithin: '1y' })).steps, ['verify red 1']);
});

test('the fewest disks are filled, folders stay together, and headroom is left', async (box) => {
  const files = ['big/1', 'big/2', 'big/3', 'small/1', 'small/2'].map((path) => gibibytes(path, 10));
  const steps = async (blue, red, connected, more = {}) => {
    const disks = { laptop: { files }, blue: { free: blue * GIB, ...more }, red: { free: red * GIB } };
    return (await judge(box, disks, { fill: ['blue', 'red'], connected: ['laptop', ...connected] })).steps;
  };
  assert.deepEqual(await steps(40, 60, ['blue', 'red']), ['fill red 5']);
  assert.deepEqual(await steps(40, 25, ['blue', 'red']), ['fill blue 3', 'fill red 2']);
  assert.deepEqual(await steps(15, 60, ['blue']), ['fill red 5']);
  assert.deepEqual(await steps(25, 60, ['blue']), ['fill blue 2', 'fill red 3']);
  assert.deepEqual(await steps(50, 0, [], { total: 100 * GIB }), ['fill blue 4']);
  assert.deepEqual(await steps(15, 60, ['blue', 'red'], { files: [files[3]] }), ['fill blue 1', 'fill red 3']);
});

test('a disk is not asked for what it cannot hold, and a source that is away is asked for', async (box) => {
  const laptop = { files: [gibibytes('film', 4), file('a.iso'), file('b')] };
  const fat = { binding: placeOn('fat', { type: 'vfat' }), ignore: ['*.iso'] };
  const { steps, warnings, homeless } = await judge(
    box,
    { laptop, fat, old: { hash: 'md5' } },
    { fill: ['fat', 'old'] },
  );
  assert.deepEqual([steps, homeless.files], [['read laptop 3', 'fill fat 1'], 2]);
  assert.match(warnings.join('\n'), /fat can't take 1 file: FAT.*`ignore`.*old can't take 3 files/s);
});

test('fewer disks are asked for than the largest first would need', () => {
  const need = (from, size) => ({ from: [...from], files: 1, size });
  const chosen = fewestDisks([need('ax', 9), need('bx', 9), need('a', 2), need('b', 1)]);
  assert.deepEqual(
    chosen.map(({ disk, amount }) => [disk, amount.size]),
    [
      ['a', 11],
      ['b', 10],
    ],
  );
});

test.run();
