import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { readExport } from '../../../src/indexers/catalog/read-export.ts';
import { scanFolder } from '../../../src/indexers/catalog/scan-folder.ts';
import { writeExport } from '../../../src/indexers/catalog/write-export.ts';
import { bindingAt } from '../../../src/indexers/disks/locate.ts';
import { readMountTable } from '../../../src/base/mount-table.ts';
import { amendScan } from '../../../src/store/catalog/amend.ts';
import { writeScan } from '../../../src/store/catalog/scan-meta.ts';
import { openSnapshot } from '../../../src/store/snapshot/reader.ts';
import { entriesIn } from '../../support/catalogs.js';
import { mountTmpfs } from '../../support/disks.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

const TIME = 1_600_000_000;
const md5 = (text) => createHash('md5').update(text).digest('hex');
const quiet = () => {};

/** A folder and its scans. */
class Disk {
  #box;
  #count = 0;
  #mounts;
  /** The file of the latest scan, and its entries by path. */
  file;
  entries;

  constructor(box, files = {}) {
    this.#box = box;
    box.mkdir('disk');
    Object.entries(files).forEach(([path, contents], at) => this.write(path, contents, TIME + at));
  }

  path(path = '') {
    return this.#box.path('disk', path);
  }

  write(path, contents, time = TIME) {
    fs.utimesSync(this.#box.write(`disk/${path}`, contents), time, time);
  }

  /** Changes the contents under the same size and time. A scan that reads the file gets another hash. */
  flip(path) {
    const { size, mtimeMs } = fs.statSync(this.path(path));
    this.write(path, '!'.repeat(size), mtimeMs / 1000);
  }

  move(from, to) {
    fs.renameSync(this.path(from), this.path(to));
  }

  async scan(order = {}) {
    const root = this.path();
    const output = this.#nextFile();
    const meta = { binding: bindingAt(root, readMountTable()) };
    const usual = { hash: 'md5', archives: true, ignore: [], guard: true, mounts: this.#mounts, previous: this.file };
    const outcome = await scanFolder({ root, output, meta, ...usual, ...order }, quiet);
    if (outcome.is === 'refused') return outcome;
    this.#mounts = outcome.scan.mounts;
    await this.#take(output);
    return outcome;
  }

  async markRotted(path) {
    const output = this.#nextFile();
    await amendScan(this.file, output, (file) => (file.path === path ? { is: 'rotted', at: 1000 } : undefined), {});
    await this.#take(output);
  }

  /** Goes on from an export of the scan, as another machine would. That has no inodes. */
  async throughExport() {
    const file = this.#nextFile();
    await writeExport({ file, name: 'disk', snapshot: this.file }, quiet);
    const output = this.#nextFile();
    const { scan } = await readExport({ file, output, serial: 1 }, quiet);
    await this.#take(output);
    return { scan, text: fs.readFileSync(file, 'utf8') };
  }

  /** An entry's hash and marks. */
  known(path) {
    const { hash, rotted, unconfirmed } = this.entries.get(path);
    return JSON.parse(JSON.stringify({ hash, rotted, unconfirmed }));
  }

  #nextFile() {
    return this.#box.path(`scan-${this.#count++}`);
  }

  async #take(file) {
    this.file = file;
    this.entries = new Map((await entriesIn(file)).map((entry) => [entry.path, entry]));
  }
}

const counts = ({ is, added, modified, moved, dropped }) => ({ is, added, modified, moved, dropped });

test('a moved folder is not read again, keeps its rot and members, and does not trip the guard', async (box) => {
  const disk = new Disk(box, { 'a/x': 'one', 'a/deep/er/y': 'two' });
  await box.run('tar', ['-cf', disk.path('a/box.tar'), '--no-recursion', '-C', disk.path('a'), 'x']);
  fs.utimesSync(disk.path('a/box.tar'), TIME, TIME);
  fs.symlinkSync('x', disk.path('a/link'));
  await disk.scan();
  await disk.markRotted('a/x');
  for (const path of ['a/x', 'a/deep/er/y', 'a/box.tar']) disk.flip(path);
  disk.move('a', 'b');
  assert.deepEqual(counts(await disk.scan()), { is: 'changed', added: 0, modified: 0, moved: 7, dropped: 0 });
  assert.deepEqual(disk.known('b/x'), { hash: md5('one'), rotted: 1000 });
  assert.deepEqual(disk.known('b/deep/er/y'), { hash: md5('two') });
  assert.ok(disk.entries.get('b/box.tar/x').member);
  assert.equal((await disk.scan()).is, 'unchanged');
});

test('folders that a move has emptied are no sign of a wiped disk, but deleted files are', async (box) => {
  const disk = new Disk(box, { 'a/b/c/d/x': 'one' });
  await disk.scan();
  disk.move('a/b/c/d/x', 'x');
  fs.rmSync(disk.path('a'), { recursive: true });
  assert.deepEqual(counts(await disk.scan()), { is: 'changed', added: 0, modified: 0, moved: 1, dropped: 4 });
  fs.rmSync(disk.path('x'));
  assert.equal((await disk.scan()).is, 'refused');
});

test('with one size and time, inodes tell a swap, a new file in an old place and a reused inode', async (box) => {
  const disk = new Disk(box);
  for (const name of ['aa', 'bb', 'cc', 'dd']) disk.write(name, name);
  await disk.scan();
  disk.move('aa', 'spare');
  disk.move('bb', 'aa');
  disk.move('spare', 'bb');
  fs.rmSync(disk.path('dd'));
  disk.write('ee', 'ee');
  disk.move('cc', 'ff');
  disk.write('cc', 'CC');
  await disk.scan();
  for (const name of ['aa', 'bb', 'cc', 'ee', 'ff']) {
    assert.deepEqual(disk.known(name), { hash: md5(fs.readFileSync(disk.path(name))) }, name);
  }
});

test('without inodes, a move by size and time is unconfirmed, and an ambiguous one is read', async (box) => {
  const disk = new Disk(box, { 'a/lone': 'lone' });
  for (const name of ['p', 'q', 'r']) disk.write(`a/${name}`, name);
  await disk.scan();
  await disk.throughExport();
  disk.flip('a/lone');
  disk.flip('a/r');
  disk.move('a', 'b');
  const outcome = await disk.scan();
  assert.deepEqual(counts(outcome), { is: 'changed', added: 0, modified: 0, moved: 5, dropped: 0 });
  assert.deepEqual(disk.known('b/lone'), { hash: md5('lone'), unconfirmed: true });
  assert.deepEqual(disk.known('b/p'), { hash: md5('p') });
  assert.deepEqual(disk.known('b/r'), { hash: md5('r'), unconfirmed: true });
  assert.match(outcome.scan.warnings.join(), /b\/r: .*may have rotted/);
});

test('a scan without inodes gains them under its own id', async (box) => {
  const disk = new Disk(box, { x: 'one' });
  await disk.scan();
  const { scan } = await disk.throughExport();
  const { is, refreshed, scan: again } = await disk.scan();
  assert.deepEqual([is, refreshed, again.id], ['unchanged', true, scan.id]);
  assert.equal((await disk.scan()).refreshed, undefined);
});

test('rot survives a new algorithm, another disk and a copy that takes its place', async (box) => {
  const disk = new Disk(box, { known: 'one', hidden: 'two', sound: 'three' });
  await disk.scan();
  disk.flip('known');
  disk.flip('hidden');
  await disk.markRotted('known');
  await disk.scan({ hash: 'sha256' });
  assert.equal(disk.known('sound').hash.length, 64);
  assert.equal(disk.known('hidden').hash, md5('two'));
  assert.ok(disk.known('hidden').rotted > 1000);
  await disk.scan({ hash: 'sha256', otherDisk: true, guard: false });
  assert.deepEqual(disk.known('known'), { hash: md5('one'), rotted: 1000 });
  await box.run('cp', ['-p', disk.path('known'), disk.path('copy')]);
  fs.rmSync(disk.path('known'));
  await disk.scan({ hash: 'sha256' });
  assert.deepEqual(disk.known('copy'), { hash: md5('one'), rotted: 1000, unconfirmed: true });

  disk.write('repaired', 'one');
  disk.move('repaired', 'copy');
  await disk.scan();
  assert.deepEqual(disk.known('copy'), { hash: md5('one') });
});

test('a rehash accepts a rotted file only by its own path, or by force', async (box) => {
  const disk = new Disk(box, { 'a/x': 'xx', 'a/y': 'yy', 'a/vault': 'vv', other: 'oo' });
  await disk.scan();
  for (const path of ['a/x', 'a/y', 'a/vault', 'other']) disk.flip(path);
  await disk.markRotted('a/x');
  await disk.markRotted('a/y');
  const { modified, keptRotted } = await disk.scan({ rehash: { paths: ['a'], matched: ['a/x'] } });
  assert.deepEqual([modified, keptRotted], [1, 2]);
  const hashes = () => ['a/x', 'a/y', 'a/vault', 'other'].map((path) => disk.known(path).hash);
  assert.deepEqual(hashes(), ['xx', 'yy', '!!', 'oo'].map(md5));
  await disk.scan({ rehash: { paths: ['a/x'] } });
  assert.deepEqual(hashes(), ['!!', 'yy', '!!', 'oo'].map(md5));
  assert.equal((await disk.scan({ rehash: { paths: [''], acceptRot: true } })).scan.rotted, undefined);
  assert.deepEqual(hashes(), ['!!', '!!', '!!', '!!'].map(md5));
});

test('an edit in the clock tick of the hash is picked up by the next scan', async (box) => {
  const disk = new Disk(box);
  // A slow scan can miss the tick, and is then tried again.
  await box.until(async () => {
    disk.write('log', 'old', Math.floor(Date.now() / 1000) + 2);
    await disk.scan();
    return disk.entries.get('log').hashedEarly;
  });
  disk.flip('log');
  assert.equal((await disk.scan()).modified, 1);
  assert.deepEqual(disk.known('log'), { hash: md5('!!!') });
});

test('a shift of an hour is no edit and clears no rot, unless the contents differ', async (box) => {
  const disk = new Disk(box, { same: 'one', rotted: 'two', edited: 'six' });
  await disk.scan();
  await disk.markRotted('rotted');
  disk.write('same', 'one', TIME + 3600);
  disk.write('rotted', '!!!', TIME + 3601);
  disk.write('edited', 'ten', TIME + 3602);
  assert.equal((await disk.scan()).modified, 1);
  assert.deepEqual(disk.known('rotted'), { hash: md5('two'), rotted: 1000 });
  assert.deepEqual(disk.known('edited'), { hash: md5('ten') });
});

test('hard links share a group that outlasts a move and a restore, and share their rot', async (box) => {
  const disk = new Disk(box);
  for (const name of ['a', 'b']) {
    disk.write(name, name);
    fs.linkSync(disk.path(name), disk.path(`${name}2`));
  }
  await disk.scan();
  const groups = (...paths) => paths.map((path) => disk.entries.get(path).linkGroup);
  const [a, b] = groups('a', 'b');
  assert.notEqual(a, b);
  disk.flip('a');
  await disk.markRotted('a');
  disk.move('a', '0');
  fs.linkSync(disk.path('a2'), disk.path('new'));
  await disk.scan();
  assert.deepEqual(groups('0', 'a2', 'new', 'b2'), [a, a, a, b]);
  for (const path of ['0', 'a2', 'new']) assert.deepEqual(disk.known(path), { hash: md5('a'), rotted: 1000 });

  const before = disk.entries;
  const { text } = await disk.throughExport();
  assert.deepEqual(disk.entries, before);
  assert.match(text, /"format":2/);
  assert.doesNotMatch(text, /inode|birth/);
  await box.run('cp', ['-a', disk.path(), box.path('restored')]);
  assert.equal((await disk.scan({ root: box.path('restored') })).is, 'unchanged');
});

test('an inode number of 64 bits is stored exactly', async (box) => {
  const file = { path: 'x', type: 'file', inode: '18446744073709551615', birth: 7, volume: 3 };
  await writeScan(box.path('scan'), [[{ path: '', type: 'dir' }, file]], () => ({ id: 'any' }));
  const snapshot = await openSnapshot(box.path('scan'));
  assert.deepEqual(await snapshot.entry('x').finally(() => snapshot.close()), file);
});

test(
  'a covered folder and a swapped disk keep their entries and are marked, until they are back or accepted',
  async (box) => {
    const disk = new Disk(box, { 'covered/x': 'one', 'empty/.keep': '' });
    fs.rmSync(disk.path('empty/.keep'));
    await mountTmpfs(box, 'disk/dock', { photo: 'first' });
    await disk.scan();
    await box.run('umount', [disk.path('dock')]);
    for (const point of ['dock', 'covered', 'empty']) await mountTmpfs(box, `disk/${point}`, { other: 'second' });
    await disk.scan();
    assert.equal((await disk.scan()).is, 'unchanged');
    const paths = () => [...disk.entries.keys()].filter((path) => path.includes('/'));
    assert.deepEqual(paths(), ['covered/x', 'dock/photo', 'empty/other']);
    assert.deepEqual((await disk.throughExport()).scan.warnings, [
      'covered: not seen by the scan: another file system covers it',
      'dock: not seen by the scan: another disk is mounted there now',
    ]);

    await box.run('umount', [disk.path('covered')]);
    assert.deepEqual(
      (await disk.scan()).scan.firstUnseen.map(({ path }) => path),
      ['dock'],
    );
    assert.equal((await disk.scan({ guard: false, mounts: [] })).scan.unseen, undefined);
    assert.deepEqual(paths(), ['covered/x', 'dock/other', 'empty/other']);
  },
  { skip: without.root() },
);

test(
  'equal inode numbers on two mounts are two files, and a bind mount repeats one',
  async (box) => {
    const disk = new Disk(box, { 'real/x': 'one' });
    for (const name of ['p', 'q']) {
      await mountTmpfs(box, `disk/${name}`);
      disk.write(`${name}/file`, name);
      fs.linkSync(disk.path(`${name}/file`), disk.path(`${name}/link`));
    }
    await box.run('mount', ['--bind', disk.path('real'), box.mkdir('disk/bound')]);
    await disk.scan();
    const groupOf = (path) => disk.entries.get(path).linkGroup;
    assert.notEqual(groupOf('p/file'), groupOf('q/file'));
    assert.ok(groupOf('real/x'));
    assert.equal(groupOf('bound/x'), groupOf('real/x'));
    for (const name of ['p', 'q']) disk.move(`${name}/file`, `${name}/moved`);
    await disk.scan();
    for (const name of ['p', 'q']) assert.deepEqual(disk.known(`${name}/moved`), { hash: md5(name) });
  },
  { skip: without.root() },
);

test('more moves than a buffer holds are followed, in any order', async (box) => {
  const disk = new Disk(box);
  const numbers = Array.from({ length: 2500 }, (_, number) => number);
  for (const number of numbers) disk.write(`a${number}`, `${number}`);
  await disk.scan();
  const newName = (number) => `b${(number * 7919) % 2503}`;
  for (const number of numbers) disk.move(`a${number}`, newName(number));
  disk.flip(newName(2499));
  assert.equal((await disk.scan()).moved, 2500);
  for (const number of numbers) assert.equal(disk.entries.get(newName(number)).hash, md5(`${number}`));
});

test.run();
