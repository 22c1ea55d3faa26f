import fs from 'node:fs';
import { pathsFrom } from '../../src/base/paths.ts';
import { apply, entriesOf, headOf, pathsOf } from '../support/catalogs.js';
import { runGit } from '../support/git.js';
import { statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const skip = without.programs('git');
const FILE = 'catalogs/disk.jsonl';
const read = (box, path = FILE) => fs.readFileSync(box.path(path), 'utf8');

async function exported(box, spec = {}) {
  for (const name of ['a', 'b', 'c']) box.write(`disk/${name}`, name);
  box.declare('Catalog', 'disk', { source: box.path('disk'), export: `../${FILE}`, ...spec });
  await apply(box);
}

async function commit(box, options) {
  await runGit(box, ['add', 'manifests', 'catalogs'], options);
  await runGit(box, ['commit', '-qm', 'Scan'], options);
}

/** A clone of the sandbox's repository, with a data folder of its own. */
async function secondMachine(box, config = []) {
  await runGit(box, ['init', '-qb', 'main']);
  await commit(box);
  await runGit(box, ['clone', '-q', ...config, '.', 'laptop']);
  const env = { ALCOVE_HOME: box.path('laptop-data') };
  return { on: { env, cwd: box.path('laptop') }, paths: pathsFrom({ ...box.env, ...env }) };
}

const listing = async (box, path) => {
  const { stdout } = await box.run('find', [box.path(path), '-mindepth', '1', '-printf', '%P|%y|%s|%b|%m|%T@|%l\\0']);
  return stdout.split('\0').sort();
};

test(
  'a real system tree agrees with find through the mount once it is gone, and again from the export alone',
  async (box) => {
    box.mkdir('disk');
    await box.run('cp', ['-a', '/usr/share/zoneinfo', '/usr/share/perl5', '/usr/share/git-core', '/usr/sbin', 'disk'], {
      code: 'any',
    });
    box.write('disk/odd "name"\n\\ é', 'x');
    fs.truncateSync(box.write('disk/sparse'), 2 ** 40);
    await box.run('mkfifo', ['disk/pipe']);
    const expected = await listing(box, 'disk');
    assert.ok(expected.length > 50);
    box.declare('Catalog', 'disk', { source: box.path('disk'), export: `../${FILE}`, mount: '../shown' });
    await apply(box);
    await box.run('chmod', ['-R', 'u+w', 'disk']);
    fs.rmSync(box.path('disk'), { recursive: true });
    assert.deepEqual(await listing(box, 'shown'), expected);

    const { on, paths } = await secondMachine(box);
    assert.deepEqual((await apply(box, on)).actions, ['import', 'mount']);
    assert.deepEqual(await listing(box, 'laptop/shown'), expected);
    assert.deepEqual(await entriesOf(box, 'disk', 0, paths), await entriesOf(box, 'disk'));
    assert.equal((await box.alcove(['export', 'disk'], on)).stdout, read(box));
    assert.deepEqual((await apply(box, on)).actions, []);
  },
  { skip, timeout: 120_000 },
);

test(
  'one changed file is a diff of three lines, which a checkout with CRLF follows, as it follows an undo',
  async (box) => {
    await exported(box, { hash: 'md5' });
    const { on, paths } = await secondMachine(box, ['-c', 'core.autocrlf=true']);
    assert.ok(read(box, `laptop/${FILE}`).includes('\r\n'));
    await apply(box, on);
    const follow = async () => {
      await commit(box);
      await runGit(box, ['pull', '-q'], on);
      assert.deepEqual((await apply(box, on)).actions, ['import']);
      assert.equal((await runGit(box, ['status', '--porcelain'], on)).stdout, '');
      return (await entriesOf(box, 'disk', 0, paths))[1].size;
    };
    box.write('disk/b', 'longer');
    await box.alcove(['update', 'disk']);
    assert.match((await runGit(box, ['diff', '--numstat'])).stdout, /^3\t3\t/);
    assert.equal(await follow(), 6);
    await box.alcove(['undo', 'disk']);
    assert.equal(await follow(), 1);
  },
  { skip },
);

test('an older, cut-off, edited or conflict-marked export is reported, and neither side is overwritten', async (box) => {
  await exported(box);
  const older = read(box);
  box.write('disk/d');
  await box.alcove(['update', 'disk']);
  const good = read(box);
  const cases = [
    [good.slice(0, -120), /is cut off/],
    [good.replace('"size":1,', '"size":2,'), /was edited or merged/],
    [good.replace('{"path":"b"', '<<<<<<< HEAD\n{"path":"b"'), /disk.jsonl:4: the export has the conflict markers/],
    [older, /holds an older scan/],
  ];
  for (const [text, why] of cases) {
    box.write(FILE, text);
    const { actions, waits } = await apply(box);
    assert.deepEqual(actions, []);
    assert.match(waits, why);
    assert.match(waits, /--settle local/);
    assert.equal(read(box), text);
    assert.deepEqual(await pathsOf(box, 'disk'), [...'abcd']);
  }
  box.write('disk/e');
  await box.alcove(['update', 'disk']);
  assert.deepEqual([await pathsOf(box, 'disk'), read(box)], [[...'abcde'], older]);
  await box.alcove(['export', 'disk', '--settle', 'local']);
  assert.match(read(box), /"path":"e"/);
  assert.equal((await statusOf(box, 'disk')).state, 'ready');

  box.write(FILE, read(box).replace('"path":"e"', '"path":"edited"'));
  await box.alcove(['export', 'disk', '--settle', 'file']);
  assert.deepEqual(await pathsOf(box, 'disk'), [...'abcd', 'edited']);
  assert.deepEqual((await apply(box)).waiting, []);
});

test(
  'scans that diverged on two machines wait through a real merge conflict, until one is chosen',
  async (box) => {
    await exported(box);
    const { on, paths } = await secondMachine(box);
    await apply(box, on);
    for (const [name, where] of [
      ['d', undefined],
      ['e', on],
    ]) {
      box.write(`disk/${name}`);
      await box.alcove(['update', 'disk'], where);
      await commit(box, where);
    }
    await runGit(box, ['pull', '--no-rebase'], { ...on, code: 1 });
    assert.match((await apply(box, on)).waits, /conflict markers/);
    await runGit(box, ['checkout', '--theirs', FILE], on);
    assert.match((await apply(box, on)).waits, /have diverged; both are kept/);
    assert.deepEqual(await pathsOf(box, 'disk', 0, paths), [...'abcde']);
    await box.alcove(['export', 'disk', '--settle', 'local'], on);
    await commit(box, on);
    await runGit(box, ['pull', '-q', '--ff-only', 'laptop', 'main']);
    box.write('disk/f');
    await box.alcove(['update', 'disk']);
    const scans = await Promise.all([0, 1, 2].map((back) => pathsOf(box, 'disk', back)));
    assert.deepEqual(scans, [[...'abcdef'], [...'abcde'], [...'abcd']]);
    assert.deepEqual((await apply(box)).waiting, []);
  },
  { skip },
);

test('another format replaces a file of its own sort, but an export only by force', async (box) => {
  await exported(box);
  const whole = read(box);
  for (const text of [whole, whole.slice(0, -30), whole.replace('"format":1', '"format":3')]) {
    box.write(FILE, text);
    const { stderr } = await box.alcove(['export', 'disk', '--format', 'csv', '-o', FILE], { code: 1 });
    assert.match(stderr, /is a catalog's export.*--force/s);
    assert.equal(read(box), text);
  }
  await box.alcove(['export', 'disk', '--format', 'csv', '-o', FILE, '--force']);
  await box.alcove(['export', 'disk', '--format', 'catcli', '-o', FILE]);
  assert.equal(JSON.parse(read(box)).type, 'top');
});

test('settling for a conflict-marked file says how to get a whole one', async (box) => {
  await exported(box);
  box.write(FILE, `<<<<<<< HEAD\n${read(box)}`);
  const { stderr } = await box.alcove(['export', 'disk', '--settle', 'file'], { code: 1 });
  assert.match(stderr, /conflict markers.*git checkout --theirs/s);
});

test('a file that is not an export, or is of a newer format, is never overwritten', async (box) => {
  await exported(box);
  for (const [text, why] of [
    ['precious\n', /is not a catalog export/],
    [read(box).replace('"format":1', '"format":3'), /has format 3/],
  ]) {
    box.write(FILE, text);
    assert.match((await apply(box, { code: 1 }, ['--force'])).errors[0].message, why);
    await box.alcove(['update', 'disk', '--force'], { code: 1 });
    await box.alcove(['export', 'disk', '--settle', 'local'], { code: 1 });
    await box.alcove(['export', 'disk', '-o', FILE], { code: 1 });
    assert.equal(read(box), text);
  }
  box.declare('Catalog', 'twin', { export: `../${FILE}` });
  assert.match((await box.alcove(['validate'], { code: 1 })).stderr, /has the same export/);
});

test('nothing is written inside the clone that watch keeps, and status says so', async (box) => {
  box.write('disk/a');
  box.write(
    'data/clones/x/manifests/disk.yaml',
    manifest('Catalog', 'disk', { source: box.path('disk'), export: '../disk.jsonl' }),
  );
  await apply(box, {}, ['-f', 'data/clones/x/manifests']);
  assert.deepEqual(fs.readdirSync(box.path('data/clones/x')), ['manifests']);
  assert.match((await statusOf(box, 'disk')).warnings[0], /not exported.*read-only/);
  assert.equal(headOf(box, 'disk').scans.length, 1);
});

test('export writes csv, catcli and CatalogFS', async (box) => {
  box.write('disk/=1+1', 'four');
  await exported(box, { hash: 'md5' });
  await box.alcove(['export', 'disk', '-o', 'out.csv']);
  assert.match(read(box, 'out.csv').split('\n')[1], /^disk,'=1\+1,'=1\+1,file,4,/);
  const script = '{ echo before; "$@" export disk --format csv -o /dev/stdout; echo after; } >> log';
  await box.run('sh', ['-c', script, 'sh', process.execPath, ALCOVE]);
  assert.equal(read(box, 'log'), `before\n${read(box, 'out.csv')}after\n`);
  const [storage] = JSON.parse((await box.alcove(['export', 'd*', '--format', 'catcli'])).stdout).children;
  assert.deepEqual(
    [storage.name, storage.size, storage.children[1].md5],
    ['disk', 7, '0cc175b9c0f1b6a831c399e269772661'],
  );
  await box.alcove(['export', 'disk', '--format', 'catalogfs', '-o', 'index']);
  assert.match(read(box, 'index/=1+1'), /^size=4$/m);
  assert.match((await box.alcove(['export', 'dsk'], { code: 1 })).stderr, /Did you mean "disk"/);
});

test.run();
