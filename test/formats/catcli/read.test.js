import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { readCatalogFile } from '../../../src/formats/catcli/read.ts';
import { catcliText } from '../../../src/formats/catcli/write.ts';
import { SAMPLES, without } from '../../support/needs.js';
import { catcli, fuzzBytes, MD5 } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

const { file, dir, arc, storage, text } = catcli;

const SMALL = text(
  storage(
    'dvd',
    [
      file('z é€.txt', 5, { md5: MD5, maccess: -1.5 }),
      dir('b', file('x\udce9', 7), dir('empty')),
      file('a.zip', 9, { children: [arc('in', arc('deep'))] }),
    ],
    { attr: 'blue' },
  ),
);

const entry = (depth, name, filetype, size, mode = '-rw-r--r--') =>
  `\n[[storages${'.children'.repeat(depth)}]]\n  name = "${name}"\n  filetype = "${filetype}"\n  size = ${size}\n  mode = "${mode}"\n  extra = ""\n`;
const TOML =
  'tool = "gocatcli"\n\n[[storages]]\n  name = "usb"\n  type = "storage"\n  tags = ["red"]\n  meta = "shelf"\n  nb_files = 2\n' +
  entry(1, 'd', 'dir', 99, 'dtrwxr-xr-x') +
  entry(2, 'a.zip', 'archive', 4) +
  entry(3, 'in/x.txt', 'archived', 3) +
  entry(3, 'in/', 'archived', 0, 'drwx------') +
  entry(1, 'b', 'file', 6);

async function read(box, contents) {
  const { storages, ...rest } = await readCatalogFile(box.write('in.catalog', contents));
  return { ...rest, storages: storages.map((each) => ({ ...each, entries: [...each.entries()].flat() })) };
}

async function written(storages) {
  let json = '';
  for await (const piece of catcliText(storages, { now: 5 })) json += piece;
  return json;
}

const pathsIn = ({ storages }) => storages[0].entries.slice(1).map(({ path }) => path);

test('a catcli storage comes out in walk order, with hashes, members, bytes and times before 1970', async (box) => {
  const [{ entries, ...facts }] = (await read(box, SMALL)).storages;
  assert.deepEqual(facts, { name: 'dvd', description: 'blue', tags: [], free: 10, total: 40, indexedAt: 1700000000 });
  assert.deepEqual(entries, [
    { path: '', type: 'dir' },
    { path: 'a.zip', type: 'file', size: 9, mtime: 1600000000, archive: true },
    { path: 'a.zip/in', type: 'dir', member: true },
    { path: 'a.zip/in/deep', type: 'file', member: true },
    { path: 'b', type: 'dir', mtime: 1600000000 },
    { path: 'b/empty', type: 'dir', mtime: 1600000000 },
    { path: 'b/x\udce9', type: 'file', size: 7, mtime: 1600000000 },
    { path: 'z é€.txt', type: 'file', size: 5, mtime: -2, mtimeNs: 500_000_000, hash: MD5 },
  ]);
});

test('entries that share a name, or have one that no file can, are all kept', async (box) => {
  const members = [
    arc('b.txt'),
    arc('b.txt'),
    arc('b (2).txt'),
    arc('top', arc('x')),
    arc('top/'),
    arc('.', arc('dot')),
    arc('../up'),
  ];
  const found = await read(box, text(storage('s', [file('a.zip', 1, { children: members })])));
  const inner = ['__', '__/up', 'b (2).txt', 'b (3).txt', 'b.txt', 'dot', 'top', 'top/x'];
  assert.deepEqual(pathsIn(found), ['a.zip', ...inner.map((name) => `a.zip/${name}`)]);
  assert.match(found.warnings[0], /^2 entries were renamed/);
});

test('a time that is no time is left out with a warning, and its entry kept', async (box) => {
  const found = await read(box, text(storage('s', [file('a', 1, { maccess: 'n/a' })], { ts: 17e11 })));
  assert.deepEqual(found.storages[0].entries[1], { path: 'a', type: 'file', size: 1 });
  assert.match(found.warnings[0], /left out 2 times/);
});

test("gocatcli's TOML gives tags, modes, and folders for its flat members", async (box) => {
  const [{ entries, tags, description }] = (await read(box, TOML)).storages;
  assert.deepEqual([tags, description], [['red'], 'shelf']);
  assert.deepEqual(entries.slice(1), [
    { path: 'b', type: 'file', size: 6, mode: 0o644 },
    { path: 'd', type: 'dir', mode: 0o1755 },
    { path: 'd/a.zip', type: 'file', size: 4, mode: 0o644, archive: true },
    { path: 'd/a.zip/in', type: 'dir', mode: 0o700, member: true },
    { path: 'd/a.zip/in/x.txt', type: 'file', size: 3, mode: 0o644, member: true },
  ]);
});

test('a catalog reads the same however an editor saved it', async (box) => {
  for (const clean of [SMALL, TOML]) {
    const wide = Buffer.from(`\ufeff${clean}`, 'utf16le');
    const saved = [
      `\ufeff${clean}`,
      clean.replaceAll('\n', '\r\n'),
      `\n\n${clean}\n\n`,
      wide,
      Buffer.from(wide).swap16(),
    ];
    if (clean === SMALL) saved.push(Buffer.from(clean.replace('€', '\x80'), 'latin1'));
    for (const variant of saved) assert.deepEqual(await read(box, variant), await read(box, clean));
  }
});

test('a catalog that is cut off anywhere is refused', async (box) => {
  for (let length = 1; length < SMALL.length; length += 7)
    await assert.rejects(read(box, SMALL.slice(0, length)), /is cut off/);
  for (let length = 17; length < TOML.length - 1; length += 3)
    await assert.rejects(read(box, TOML.slice(0, length)), /cut off/);
});

test('a foreign or broken file is refused with its cause and line', async (box) => {
  const cases = [
    ['', /empty/],
    ['name,type,path,size\n', /CSV listing/],
    [Buffer.of(0x1f, 0x8b, 8), /compressed/],
    ['[package]\nname = "x"\n', /neither JSON nor/],
    ['{"name": "alcove"}', /neither catcli's/],
    [text(file('stray')), /outside any storage/],
    [text(storage('s', [file('a', -1)])), /"size" of "a"/],
    [text(storage('s', [file('a', 1, { md5: 'xyz' })])), /md5 of "a"/],
    [text(storage('s', [3])), /not an object/],
    [SMALL + SMALL, /JSON is broken/],
  ];
  for (const [contents, cause] of cases)
    await assert.rejects(read(box, contents), { code: 'bad-input', message: cause });
  const conflict = await read(box, SMALL.replace('    {\n', '<<<<<<< HEAD\n')).catch((error) => error);
  assert.equal(conflict.position.line, 3);
  assert.match(conflict.remedy, /conflict/);
});

test('any tree survives being written and read again', async (box) => {
  const name = fc.string({
    unit: fc.constantFrom(...'ab .-"\\\n\x7fé日😀\ufeff', '\udce9'),
    minLength: 1,
    maxLength: 4,
  });
  const paths = fc.array(
    fc.array(
      name.filter((each) => !/^\.\.?$/.test(each)),
      { minLength: 1, maxLength: 3 },
    ),
  );
  const property = fc.asyncProperty(paths, async (lists) => {
    const folders = new Set(
      lists.flatMap((parts) => parts.map((_part, at) => parts.slice(0, at).join('/'))).concat(''),
    );
    const entries = [...new Set([...folders, ...lists.map((parts) => parts.join('/'))])]
      .sort(comparePaths)
      .map((path) =>
        folders.has(path) ? { path, type: 'dir' } : { path, type: 'file', size: path.length, mtime: 7, hash: MD5 },
      );
    const json = await written([{ name: 's', description: '', entries: () => [entries] }]);
    assert.match(json, /^[ -~\n]+$/);
    assert.deepEqual((await read(box, json)).storages[0].entries, entries);
  });
  await fc.assert(property, { seed: 8, numRuns: 100 });
});

test('a tree nested thousands deep is read', async (box) => {
  const nested = '{"children":['.repeat(5000) + '],"name":"d","type":"dir"}'.repeat(5000);
  const found = await read(box, `{"children":[{"children":[${nested}],"name":"s","type":"storage"}],"type":"top"}`);
  assert.equal(pathsIn(found).at(-1).length, 9999);
});

test('damaged catalogs give no crash', async (box) => {
  for (const clean of [SMALL, TOML]) await fuzzBytes(Buffer.from(clean), (bytes) => read(box, bytes));
});

test(
  "what is written is catcli 1.0's own text, but for the order of children",
  async () => {
    const sample = join(SAMPLES, 'peers/catcli/catcli-1.0.catalog');
    const lines = (json) => json.slice(0, json.indexOf('"access"')).replaceAll(',\n', '\n').split('\n').sort();
    assert.deepEqual(
      lines(await written((await readCatalogFile(sample)).storages)),
      lines(fs.readFileSync(sample, 'utf8')),
    );
  },
  { skip: without.samples() },
);

test.run();
