import { hash } from 'node:crypto';
import fs from 'node:fs';
import { importScan } from '../../src/reconciler/parts/catalog/import-scan.ts';
import { snapshotFile, writeIndex } from '../../src/store/indexes.ts';
import { apply, entriesOf, headOf, pathsOf } from '../support/catalogs.js';
import { statusOf } from '../support/machine.js';
import { assert, test } from '../support/test.js';

async function catalogued(box, spec = {}, names = ['a', 'b', 'c']) {
  for (const name of names) box.write(`disk/${name}`, name);
  box.declare('Catalog', 'disk', { source: '../disk', ...spec });
  await apply(box);
}

async function rescanWith(box, name) {
  box.write(`disk/${name}`, name);
  await box.alcove(['update', 'disk']);
}

test('an unchanged rescan hashes nothing, pushes no scan out and leaves the export byte for byte', async (box) => {
  await catalogued(box, { hash: 'sha256', keep: 1, export: '../disk.jsonl' });
  await rescanWith(box, 'd');
  const state = () => [
    headOf(box, 'disk').scans.map(({ id }) => id),
    fs.readFileSync(box.path('disk.jsonl')),
    fs.statSync(box.path('disk.jsonl')).mtimeMs,
  ];
  const before = state();
  await box.run('sh', ['-c', 'touch -r disk/a time && printf X 1<> disk/a && touch -r time disk/a']);
  await box.alcove(['update', 'disk']);
  assert.deepEqual(state(), before);
  assert.deepEqual(
    (await entriesOf(box, 'disk')).map((entry) => entry.hash),
    [...'abcd'].map((text) => hash('sha256', text)),
  );
  assert.deepEqual((await apply(box)).actions, []);
});

test('a rescan that would drop over half is refused once, and taken with --force', async (box) => {
  await catalogued(box, { keep: 0 });
  box.declare('Catalog', 'disk', { source: '../disk', keep: 0, ignore: ['a', 'b'] });
  assert.match((await apply(box)).waits, /would drop 2 of 3 entries.*update disk --force/);
  const again = await apply(box, {}, ['--force']);
  assert.deepEqual(again.actions, []);
  assert.match(again.waits, /would drop 2 of 3/);
  assert.match((await box.alcove(['update', 'disk'], { code: 1 })).stderr, /would drop 2 of 3/);
  await box.alcove(['update', '--force'], { code: 1 });
  assert.deepEqual(await pathsOf(box, 'disk'), ['a', 'b', 'c']);
  await box.alcove(['update', 'disk', '--force']);
  assert.deepEqual([await pathsOf(box, 'disk'), await pathsOf(box, 'disk', 1)], [['c'], ['a', 'b', 'c']]);
  assert.equal((await statusOf(box, 'disk')).state, 'ready');
});

test('a changed hash or source keeps the last scan, and a new description rescans nothing', async (box) => {
  await catalogued(box, { keep: 0, hash: 'md5' });
  box.declare('Catalog', 'disk', { source: '../disk', keep: 0, hash: 'sha256' });
  await apply(box);
  assert.deepEqual(
    [(await entriesOf(box, 'disk'))[0].hash, (await entriesOf(box, 'disk', 1))[0].hash],
    [hash('sha256', 'a'), hash('md5', 'a')],
  );
  for (const name of 'abx') box.write(`other/${name}`);
  box.declare('Catalog', 'disk', { source: '../other', keep: 0, hash: 'sha256' });
  await apply(box);
  assert.deepEqual([await pathsOf(box, 'disk'), await pathsOf(box, 'disk', 1)], [[...'abx'], [...'abc']]);
  await box.alcove(['undo', 'disk']);
  assert.deepEqual((await apply(box)).actions, []);
  box.declare(
    'Catalog',
    'disk',
    { source: '../other', keep: 0, hash: 'sha256', tags: 'offsite' },
    { description: 'Red' },
  );
  assert.deepEqual((await apply(box)).actions, ['describe']);
  assert.deepEqual([headOf(box, 'disk').description, headOf(box, 'disk').tags], ['Red', ['offsite']]);
});

test('undo steps back through the kept scans, loses none, and is not undone by the export', async (box) => {
  await catalogued(box, { keep: 2, export: '../disk.jsonl', refresh: '1h' }, ['a']);
  for (const name of 'bcd') await rescanWith(box, name);
  const step = async (args, expected) => {
    await box.alcove(['undo', 'disk', ...args]);
    assert.deepEqual((await apply(box)).actions, []);
    assert.deepEqual(await pathsOf(box, 'disk'), [...expected]);
    assert.equal(fs.readFileSync(box.path('disk.jsonl'), 'utf8').match(/"type":"file"/g).length, expected.length);
    assert.equal(headOf(box, 'disk').scans.length, 3);
  };
  await step([], 'abc');
  await step([], 'ab');
  assert.match((await box.alcove(['undo', 'disk'], { code: 1 })).stderr, /has no earlier scan/);
  await step(['--redo'], 'abc');
  await step(['--redo'], 'abcd');
});

test('a catalog whose manifest is deleted is orphaned and searchable, and renamedFrom carries it over', async (box) => {
  await catalogued(box);
  box.declare('FileType', 'raw', { extensions: 'cr2' });
  const { id } = headOf(box, 'disk').scans[0];
  fs.rmSync(box.path('manifests/disk.yaml'));
  fs.rmSync(box.path('disk'), { recursive: true });
  await apply(box, {}, ['--force']);
  assert.equal((await statusOf(box, 'disk')).state, 'orphaned');
  assert.equal((await box.alcove(['find', '^b$'])).stdout, 'disk:b\n');
  box.declare('Catalog', 'drawer', { source: '../disk' }, { renamedFrom: 'disk' });
  assert.deepEqual((await apply(box)).actions, ['rename']);
  assert.deepEqual([headOf(box, 'drawer').scans[0].id, headOf(box, 'disk')], [id, undefined]);
});

test('a lost or damaged head is rebuilt from the snapshots, and no write removes one meanwhile', async (box) => {
  await catalogued(box, { hash: 'md5' });
  await rescanWith(box, 'd');
  await rescanWith(box, 'e');
  const head = headOf(box, 'disk');
  const file = `${head.folder}/head.json`;
  for (const damage of [
    () => fs.rmSync(file),
    () => fs.truncateSync(file, 40),
    () => fs.writeFileSync(file, '{"format":1,"data":{}}'),
  ]) {
    damage();
    assert.throws(() => writeIndex({ ...head, scans: [] }), { code: 'damaged' });
    assert.deepEqual((await apply(box)).actions, ['recover']);
    assert.deepEqual(headOf(box, 'disk').scans, head.scans);
  }
});

test('an orphan whose head is lost or damaged can still be searched, and purged', async (box) => {
  await catalogued(box);
  await box.alcove(['rm', 'disk']);
  const { folder } = headOf(box, 'disk');
  for (const damage of [(file) => fs.truncateSync(file, 40), fs.rmSync]) {
    damage(`${folder}/head.json`);
    assert.equal((await box.alcove(['find', '--in', 'disk', '-b', '^b$'])).stdout.trim(), 'disk:b');
  }
  await box.alcove(['rm', '--purge', 'disk']);
  assert.equal(fs.existsSync(folder), false);
});

test('a cut-off snapshot comes back from the export, and without one is reported and not replaced unasked', async (box) => {
  await catalogued(box, { export: '../disk.jsonl' });
  const cut = () => fs.truncateSync(snapshotFile(headOf(box, 'disk').folder, headOf(box, 'disk').scans[0]), 100);
  cut();
  assert.deepEqual((await apply(box)).actions, ['import']);
  assert.deepEqual(await pathsOf(box, 'disk'), ['a', 'b', 'c']);
  cut();
  fs.rmSync(box.path('disk.jsonl'));
  assert.match((await apply(box, { code: 1 })).errors[0].remedy, /update disk --force/);
  await box.alcove(['update', 'disk', '--force']);
  assert.deepEqual(await pathsOf(box, 'disk'), ['a', 'b', 'c']);
});

test('undo passes over a damaged scan, and a mount follows it', async (box) => {
  await catalogued(box, { mount: '../shown' }, ['a']);
  for (const name of 'bc') await rescanWith(box, name);
  await box.until(async () => (await box.list('shown')).length === 3);
  const { folder, scans } = headOf(box, 'disk');
  fs.truncateSync(snapshotFile(folder, scans[1]), 100);
  await box.alcove(['undo', 'disk']);
  await box.until(async () => (await box.list('shown')).join() === 'a');
});

test('an imported catalog waits until an update binds it, and the same import twice changes nothing', async (box) => {
  const mtime = 1_600_000_000;
  fs.utimesSync(box.write('disk/a', 'a'), mtime, mtime);
  const entries = (size) => () => [
    [
      { path: '', type: 'dir' },
      { path: 'a', type: 'file', size, mtime, hash: hash('md5', 'as imported') },
    ],
  ];
  const source = { name: 'disk', description: '', tags: [], at: 1e12, entries: entries(1) };
  assert.deepEqual([await importScan(box.paths, source), await importScan(box.paths, source)], ['stored', 'unchanged']);
  box.declare('Catalog', 'disk', { hash: 'md5' });
  assert.match((await apply(box)).waits, /imported, with no source.*--source PATH/);
  await box.alcove(['update', 'disk', '--source', 'disk']);
  assert.equal((await entriesOf(box, 'disk'))[0].hash, hash('md5', 'as imported'));
  await rescanWith(box, 'b');
  assert.equal(await importScan(box.paths, source), 'unchanged');
  await assert.rejects(importScan(box.paths, { ...source, entries: entries(2) }), { code: 'refused' });
  assert.deepEqual(await pathsOf(box, 'disk'), ['a', 'b']);
});

test('archive members are listed once, and a damaged archive stays a file with a warning', async (box) => {
  box.write('inner/x', 'xyz');
  box.mkdir('disk');
  await box.run('tar', ['-cf', 'disk/a.tar', 'inner']);
  await catalogued(box, { archives: true, hash: 'md5' }, ['b.zip']);
  const listed = ['a.tar', 'a.tar/inner', 'a.tar/inner/x', 'b.zip'];
  assert.deepEqual(await pathsOf(box, 'disk'), listed);
  assert.match((await statusOf(box, 'disk')).warnings[0], /^b.zip: kept as a plain file/);
  await box.run('sh', ['-c', 'touch -r disk/a.tar time && printf garbage 1<> disk/a.tar && touch -r time disk/a.tar']);
  await rescanWith(box, 'c');
  assert.deepEqual(await pathsOf(box, 'disk'), [...listed, 'c']);
  box.declare('Catalog', 'disk', { source: '../disk' });
  await apply(box);
  assert.deepEqual(await pathsOf(box, 'disk'), ['a.tar', 'b.zip', 'c']);
});

test('hashes are right for files of every size, names of any bytes and paths past PATH_MAX', async (box) => {
  const sizes = [0, 1, 262_143, 262_144, 262_145, 9_000_000];
  const contents = Object.fromEntries(sizes.map((size) => [`s${size}`, Buffer.alloc(size, 'abcdefg')]));
  for (let n = 0; n < 1500; n++) contents[`many/${n}`] = Buffer.from(String(n));
  contents['bad\udcff\nname'] = Buffer.from('odd');
  for (const [path, bytes] of Object.entries(contents)) box.write(`disk/${path}`, bytes);
  const long = 'd'.repeat(250);
  await box.run('bash', [
    '-c',
    `cd disk && mkfifo pipe && for i in {1..20}; do mkdir ${long} && cd ${long}; done && printf deep > end`,
  ]);
  contents[`${long}/`.repeat(20) + 'end'] = Buffer.from('deep');
  await catalogued(box, { hash: 'sha256' }, []);
  const hashed = (await entriesOf(box, 'disk')).filter((entry) => entry.hash).map((entry) => [entry.path, entry.hash]);
  assert.deepEqual(
    Object.fromEntries(hashed),
    Object.fromEntries(Object.entries(contents).map(([path, bytes]) => [path, hash('sha256', bytes)])),
  );
});

test.run();
