import fs from 'node:fs';
import { openShelfView } from '../../../src/fs/views/catalog/shelf-view.ts';
import { removeIndex, snapshotFile } from '../../../src/store/indexes.ts';
import { mountProgram } from '../../support/mount.js';
import { without } from '../../support/needs.js';
import { fileEntry, storeCatalog } from '../../support/stored-catalog.js';
import { assert, test } from '../../support/test.js';

const mountCatalog = (box, name, settings) =>
  mountProgram(box, 'mounts/catalog', { name }, { readOnly: true, ...settings });

test('a mounted catalog has true figures, and gives no contents', async (box) => {
  const sparse = fileEntry('sparse', '', { size: 2 ** 40, blocks: 16, mode: 0o600, mtime: 1_700_000_000 });
  const entries = [
    sparse,
    fileEntry('a.zip', 'zip', { blocks: 8, archive: true }),
    fileEntry('a.zip/in', 'member', { member: true }),
  ];
  await storeCatalog(box, 'disk', [...entries, { path: 'to', type: 'link', size: 6, target: 'sparse' }], {
    total: 2 ** 45,
    free: 2 ** 30,
  });
  await mountCatalog(box, 'disk');
  const output = async (...command) => (await box.run(command[0], command.slice(1))).stdout.trim();
  assert.equal(await output('stat', '-c', '%s %b %a %Y', 'mnt/sparse'), `${2 ** 40} 16 600 1700000000`);
  assert.equal(await output('find', 'mnt', '-mindepth', '1', '-printf', '%P:%y%l '), 'a.zip:f sparse:f to:lsparse');
  assert.match(await output('df', '-B1', '--output=size,avail', 'mnt'), new RegExp(`${2 ** 45} +${2 ** 30}$`));
  assert.match((await box.run('cat', ['mnt/sparse'], { code: 1 })).stderr, /Permission denied/);
  assert.match((await box.run('touch', ['mnt/new'], { code: 1 })).stderr, /Read-only/);
});

test(
  'a walk over many blocks shows each entry as it was stored, in a listing and by its name',
  async (box) => {
    const entries = [];
    for (let folder = 0; folder < 60; folder++) {
      const path = `top${folder % 7}/sub${folder}`;
      for (let file = 0; file < (folder === 30 ? 2500 : folder); file++) {
        const links = file % 5 === 0 ? { linkGroup: file + 1, links: 2 } : {};
        entries.push(fileEntry(`${path}/f${file}`, '', { size: folder * 10_000 + file, mtime: 1e9 + file, ...links }));
      }
    }
    await storeCatalog(box, 'a', entries);
    await storeCatalog(box, 'b', entries);
    await mountProgram(box, 'mounts/shelf', { in: [] }, { readOnly: true });
    const script = `import json, os
def walk(folder):
    for item in list(os.scandir(folder)):
        if item.is_dir(): yield from walk(item.path)
        else: yield item.path, item.inode()
listed = list(walk('mnt'))
print(json.dumps([[path, inode, *(os.stat(path)[at] for at in (1, 6, 8))] for path, inode in listed]))`;
    const shown = JSON.parse((await box.run('python3', ['-c', script])).stdout);
    const wanted = ['a', 'b'].flatMap((disk) =>
      entries.map((file) => `mnt/${disk}/${file.path} ${file.size} ${file.mtime}`),
    );
    assert.deepEqual(shown.map(([path, , , size, mtime]) => `${path} ${size} ${mtime}`).sort(), wanted.sort());
    assert.deepEqual(
      shown.filter(([, listed, inode]) => listed !== inode),
      [],
    );
    const filesOnDisk = new Set(entries.map((file) => file.linkGroup ?? file.path)).size;
    assert.equal(new Set(shown.map(([, inode]) => inode)).size, 2 * filesOnDisk);
  },
  { skip: without.programs('python3') },
);

test('a folder of mode 000 can be browsed', async (box) => {
  await storeCatalog(box, 'disk', [{ path: 'shut', type: 'dir', mode: 0 }, fileEntry('shut/in', '1')]);
  await mountCatalog(box, 'disk');
  // Root would pass any check, unless it gives up that right.
  const plain = without.root() ? [] : ['setpriv', '--bounding-set=-dac_override,-dac_read_search'];
  const find = async (at) => (await box.run('env', [...plain, 'find', `${at}/shut`, '-printf', '%f %m\\n'])).stdout;
  assert.equal(await find('mnt'), 'shut 0\nin 644\n');
  if (without.root()) return;
  await mountCatalog(box, 'disk', { at: 'shared', allowOther: true });
  assert.equal(await find('shared'), 'shut 500\nin 644\n');
});

test('a catalog is empty until it is scanned, and a reload shows the new scan', async (box) => {
  const mount = await mountCatalog(box, 'disk');
  assert.deepEqual(await box.list('mnt'), []);
  assert.equal((await mount.status()).stale, undefined);
  await storeCatalog(box, 'disk', [fileEntry('a', '1')]);
  assert.equal((await mount.status()).stale, 'disk has another scan');
  await mount.reload();
  assert.deepEqual(await box.list('mnt'), ['a']);
  assert.equal((await mount.status()).stale, undefined);
});

test(
  'a listing that a new scan interrupts gives each name that stays once',
  async (box) => {
    const named = (start, count) => Array.from({ length: count }, (_, at) => `${start}${String(at).padStart(5, '0')}`);
    const staying = named('m', 4000);
    const store = (others) =>
      storeCatalog(
        box,
        'disk',
        [...others, ...staying].map((name) => fileEntry(name, '')),
      );
    const script = `import os, time
listing = os.scandir('mnt')
names = [next(listing).name]
open('begun', 'w').close()
while not os.path.exists('reloaded'): time.sleep(0.01)
print(*names, *(item.name for item in listing))`;
    await store(named('a', 40));
    const mount = await mountCatalog(box, 'disk');
    for (const others of [named('a', 3), named('a', 90)]) {
      const listed = box.run('python3', ['-c', script]);
      await box.until(() => fs.existsSync(box.path('begun')));
      await store(others);
      await mount.reload();
      box.write('reloaded', '');
      const names = (await listed).stdout.trim().split(' ');
      assert.deepEqual(
        names.filter((name) => name.startsWith('m')),
        staying,
      );
      for (const file of ['begun', 'reloaded']) fs.rmSync(box.path(file));
    }
  },
  { skip: without.programs('python3') },
);

test('a shelf shows the catalogs that it picks, and notices when they change', async (box) => {
  const open = () => openShelfView({ in: ['dvd-*', 'tag:offsite'] }, { paths: box.paths, allowOther: false });
  await storeCatalog(box, 'dvd-1', [fileEntry('a', '1')], { total: 100, free: 10 });
  await storeCatalog(box, 'far', [fileEntry('b/c', '22')], { tags: ['offsite'], total: 200, free: 1 });
  const view = open();
  box.finally(() => view.close());
  await storeCatalog(box, 'near', []);
  assert.deepEqual(
    view.list('').map(({ name }) => name),
    ['dvd-1', 'far'],
  );
  assert.equal((await view.stat('far/b/c')).size, 2);
  assert.deepEqual(view.space(), { total: 300, free: 11 });
  assert.equal(view.stale(), undefined);
  removeIndex(box.paths, { kind: 'Catalog', name: 'far' });
  assert.equal(view.stale(), 'far is gone');
  const cut = await storeCatalog(box, 'dvd-2', []);
  assert.equal(view.stale(), 'dvd-2 is new');
  await storeCatalog(box, 'dvd-1', []);
  assert.equal(view.stale(), 'dvd-1 has another scan');
  fs.truncateSync(snapshotFile(cut.folder, cut.scans[0]), 100);
  assert.deepEqual(open().report().warnings, ['dvd-2 is left out: its scan is damaged']);
});

test('a shelf opens no catalog until asked, and keeps few open under many readers', async (box) => {
  for (let disc = 0; disc < 20; disc++) await storeCatalog(box, `dvd-${disc}`, [fileEntry(`in/${disc}`, '1')]);
  const { pid } = await mountProgram(box, 'mounts/shelf', { in: [] }, { readOnly: true });
  const opened = async () =>
    (await box.run('find', [`/proc/${pid}/fd`, '-lname', '*.db'])).stdout.split('\n').length - 1;
  assert.equal(await opened(), 0);
  const readers = await Promise.all([1, 2, 3, 4].map(() => box.run('find', ['mnt', '-type', 'f', '-size', '1'])));
  for (const { stdout } of readers) assert.equal(stdout.trim().split('\n').length, 20);
  assert.ok((await opened()) <= 6);
});

test.run();
