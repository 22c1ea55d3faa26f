import fs from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { comparePaths } from '../../../src/base/bytes.ts';
import { isArchiveName } from '../../../src/indexers/archives/archive-name.ts';
import { listArchive } from '../../../src/indexers/archives/list-archive.ts';
import { MemberTree } from '../../../src/indexers/archives/member-tree.ts';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

const TIME = 1_600_000_000;
const LONG = 'long name '.repeat(15) + 'é';

async function makeTree(box) {
  box.write('tree/docs/a b.txt', 'x'.repeat(5000));
  box.write(`tree/docs/${LONG}`, 'abc');
  box.write('tree/docs.txt', '');
  fs.symlinkSync('docs/a b.txt', box.path('tree/link'));
  await box.run('find', ['tree', '-exec', 'touch', '-h', '-d', `@${TIME}`, '{}', '+']);
}

const pack = (box, ...command) => box.run(command[0], command.slice(1), { cwd: box.path('tree') });

async function list(box, name, onRead) {
  const listing = await listArchive(box.path(name), name, onRead);
  return listing.members ? { members: [...listing.members] } : listing;
}

async function sizes(box, name) {
  const { members, warning } = await list(box, name);
  assert.equal(warning, undefined);
  return members.map(({ path, type, size }) => [path.slice(name.length + 1), type === 'file' ? size : type]);
}

const PACKERS = {
  'a.zip': ['zip', '-qry'],
  'a.tar': ['tar', '-cf'],
  'pax.tar': ['tar', '--format=pax', '-cf'],
  'a.tar.gz': ['tar', '-czf'],
  'a.tar.bz2': ['tar', '-cjf'],
  'a.tar.xz': ['tar', '-cJf'],
  'a.lzma': ['tar', '--lzma', '-cf'],
  'a.tar.zst': ['tar', '--zstd', '-cf'],
  'a.7z': ['bsdtar', '--format=7zip', '-cf'],
  'a.iso': ['bsdtar', '--format=iso9660', '-cf'],
  'really-a-zip.cbr': ['bsdtar', '--format=zip', '-cf'],
};
const skip = without.programs('zip', 'bzip2', 'xz', 'zstd', 'bsdtar');

for (const [name, command] of Object.entries(PACKERS)) {
  test(
    `${name} gives its members in walk order, and a warning once it is cut off`,
    async (box) => {
      await makeTree(box);
      await pack(box, ...command, `../${name}`, '.');
      assert.ok(isArchiveName(name));
      const expected = [
        ['docs', 'dir'],
        ['docs/a b.txt', 5000],
        [`docs/${LONG}`, 3],
        ['docs.txt', 0],
        ['link', 'link'],
      ];
      assert.deepEqual(await sizes(box, name), expected);
      let reports = 0;
      const { members } = await list(box, name, () => reports++);
      assert.ok(reports > 0);
      assert.ok(members.every((entry) => entry.member && entry.mtime === TIME));
      assert.equal(members.at(-1).target, 'docs/a b.txt');

      const whole = fs.readFileSync(box.path(name));
      const data = whole.indexOf('x'.repeat(100));
      box.write(name, whole.subarray(0, data > 0 ? data + 100 : whole.length >> 1));
      assert.match((await list(box, name)).warning, /kept as a plain file: it is (damaged|cut off)/);
    },
    { skip },
  );
}

test('a tar keeps byte names, early times, and the true sizes of sparse files and hard links', async (box) => {
  box.write('tree/caf\udce9' + 'x'.repeat(120), 'abc');
  const sparse = fs.openSync(box.write('tree/sparse'), 'r+');
  for (let piece = 0; piece < 30; piece++) fs.writeSync(sparse, 'data', piece * 2 ** 29);
  fs.closeSync(sparse);
  fs.linkSync(box.write('tree/x', '12345'), box.path('tree/y'));
  await pack(box, 'touch', '-d', '@-86400', 'x');
  for (const format of ['gnu', 'pax']) {
    await pack(box, 'tar', `--format=${format}`, '--sparse', '-cf', '../a.tar', '.');
    const expected = [
      ['caf\udce9' + 'x'.repeat(120), 3],
      ['sparse', 29 * 2 ** 29 + 4],
      ['x', 5],
      ['y', 5],
    ];
    assert.deepEqual(await sizes(box, 'a.tar'), expected);
    assert.equal((await list(box, 'a.tar')).members.at(-1).mtime, -86400);
  }
});

test('names stay inside the archive, folders are implied and the later of two repeats wins', async (box) => {
  const add = (name, contents) => {
    box.write('tree/f', contents);
    return pack(box, 'tar', '-P', `--transform=s,f,${name},`, '-rf', '../a.tar', 'f');
  };
  await add('../../up', '1');
  await add('/etc/deep/x', '1');
  await add('up', '22');
  assert.deepEqual(await sizes(box, 'a.tar'), [
    ['etc', 'dir'],
    ['etc/deep', 'dir'],
    ['etc/deep/x', 1],
    ['up', 2],
  ]);
});

test('each of thousands of members keeps its own facts, and the later of two with one name wins', () => {
  const path = (at) => String(at).padStart(4, '0');
  const members = Array.from({ length: 3000 }, (_, at) => ({
    path: path(at),
    ...[
      { type: 'file', size: 2 ** 40 + at, mode: at, mtime: -at },
      { type: 'link', target: `t${at}` },
      { type: 'fifo' },
    ][at % 3],
  }));
  const tree = new MemberTree('x.zip');
  for (const at of members.keys()) tree.add({ path: path(2999 - at), type: 'link', size: 1, mode: 1, target: 'old' });
  for (const member of members) tree.add(member);
  assert.deepEqual(
    [...tree.inWalkOrder()],
    members.map((member) => ({ ...member, path: `x.zip/${member.path}`, member: true })),
  );
});

test('any names make a tree in which each entry follows its folder', () => {
  const path = fc.array(fc.constantFrom('a', 'b', 'a.b', '..', '.', '', '\udce9')).map((parts) => parts.join('/'));
  const property = fc.property(fc.array(fc.record({ path, type: fc.constantFrom('file', 'dir') })), (members) => {
    const tree = new MemberTree('x.zip');
    for (const member of members) tree.add(member);
    const folders = new Set(['x.zip']);
    let last = 'x.zip';
    for (const { path, type } of tree.inWalkOrder()) {
      assert.ok(comparePaths(last, path) < 0 && folders.has(path.slice(0, path.lastIndexOf('/'))));
      assert.doesNotMatch(path, /\/\.{0,2}(\/|$)/);
      if (type === 'dir') folders.add(path);
      last = path;
    }
  });
  fc.assert(property, { seed: 4 });
});

test(
  'an lzma file that holds no tar has one member',
  async (box) => {
    await box.run('xz', ['--format=lzma', box.write('notes.txt', 'x'.repeat(70_000))]);
    assert.deepEqual(await sizes(box, 'notes.txt.lzma'), [['notes.txt', 70_000]]);
  },
  { skip },
);

test(
  'a zip from DOS has its names decoded and its backslashes turned',
  async (box) => {
    box.write('tree/dir_caf_', 'abc');
    await pack(box, 'zip', '-q', '../a.zip', 'dir_caf_');
    const zip = Buffer.from(
      fs.readFileSync(box.path('a.zip'), 'latin1').replaceAll('dir_caf_', 'dir\\caf\x82'),
      'latin1',
    );
    zip[zip.indexOf('PK\x01\x02') + 5] = 0;
    box.write('a.zip', zip);
    assert.deepEqual(await sizes(box, 'a.zip'), [
      ['dir', 'dir'],
      ['dir/café', 3],
    ]);
  },
  { skip },
);

test(
  'a zip with a password is listed as the same zip without one is, but for the targets of its links',
  async (box) => {
    await makeTree(box);
    await pack(box, 'zip', '-qry', '../open.zip', '.');
    await pack(box, 'zip', '-qry', '-P', 'secret', '../locked.zip', '.');
    assert.deepEqual(await sizes(box, 'locked.zip'), await sizes(box, 'open.zip'));
    const { members } = await list(box, 'locked.zip');
    assert.ok(!members.find(({ type }) => type === 'link').target);
  },
  { skip },
);

test(
  'a tar that was gzipped twice is listed',
  async (box) => {
    await makeTree(box);
    await pack(box, 'tar', '-czf', '../once.tgz', '.');
    box.write('twice.tgz', gzipSync(fs.readFileSync(box.path('once.tgz'))));
    assert.deepEqual(await sizes(box, 'twice.tgz'), await sizes(box, 'once.tgz'));
  },
  { skip },
);

test(
  'too many members and a missing program each have their own warning',
  async (box) => {
    await makeTree(box);
    await pack(box, 'zip', '-qr', '-fz', '../many.zip', '.');
    const zip = fs.readFileSync(box.path('many.zip'));
    zip.writeBigUInt64LE(1_000_001n, zip.indexOf('PK\x06\x06') + 32);
    box.write('many.zip', zip);
    assert.match((await list(box, 'many.zip')).warning, /over 1,000,000 members/);

    await pack(box, 'tar', '-cJf', '../a.txz', '.');
    const { PATH } = process.env;
    box.finally(() => (process.env.PATH = PATH));
    process.env.PATH = box.dir;
    assert.deepEqual(await list(box, 'a.txz'), {
      warning: 'a.txz: kept as a plain file: it needs xz, which is not installed',
    });
    process.env.PATH = PATH;
  },
  { skip },
);

/** A RAR 4 archive of one stored file. No free program writes the format. */
function rarOf(name, contents, flags = 0) {
  const block = (type, bits, body) => {
    const head = Buffer.concat([Buffer.of(0, 0, type, bits & 255, bits >> 8, 7 + body.length, 0), body]);
    head.writeUInt16LE(crc32(head.subarray(2)) & 0xffff);
    return head;
  };
  const file = Buffer.alloc(25);
  for (const at of [0, 4]) file.writeUInt32LE(contents.length, at);
  file.writeUInt32LE(crc32(contents), 9);
  file.set([20, 0x30, name.length], 17);
  const header = block(0x74, 0x8000, Buffer.concat([file, Buffer.from(name)]));
  const mark = Buffer.from('Rar!\x1a\x07\0');
  return Buffer.concat([
    mark,
    block(0x73, flags, Buffer.alloc(6)),
    header,
    Buffer.from(contents),
    block(0x7b, 0, Buffer.of()),
  ]);
}

test(
  'a RAR is listed, unless its names are encrypted',
  async (box) => {
    box.write('a.rar', rarOf('..\\in\\a.txt', 'hello'));
    assert.deepEqual(await sizes(box, 'a.rar'), [
      ['in', 'dir'],
      ['in/a.txt', 5],
    ]);
    box.write('a.rar', rarOf('a.txt', 'hello', 0x80));
    assert.match((await list(box, 'a.rar')).warning, /encrypted/);
  },
  { skip },
);

test(
  'each name of a hard-linked file in an ISO has its size',
  async (box) => {
    fs.linkSync(box.write('tree/x', '12345'), box.path('tree/y'));
    await pack(box, ...PACKERS['a.iso'], '../a.iso', '.');
    assert.deepEqual(await sizes(box, 'a.iso'), [
      ['x', 5],
      ['y', 5],
    ]);
  },
  { skip },
);

test('a name that implies a flood of folders is refused', () => {
  assert.throws(() => new MemberTree('').add({ path: 'a/'.repeat(30_000), type: 'file' }), /names take over/);
});

test(
  'mangled archives give members or a warning, and leave no file open',
  async (box) => {
    await makeTree(box);
    await pack(box, 'tar', '--format=pax', '-b1', '-cf', '../a.tar', '.');
    await pack(box, 'zip', '-qry', '../a.zip', '.');
    const [tar, zip] = ['a.tar', 'a.zip'].map((name) => fs.readFileSync(box.path(name)));
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 8 });
    const opened = fs.readdirSync('/proc/self/fd').length;
    const property = fc.asyncProperty(fc.constantFrom(tar, zip, gzipSync(tar)), edits, async (original, changes) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      box.write('mangled.zip', bytes);
      const { members, warning } = await list(box, 'mangled.zip');
      assert.ok(warning ?? members.every(({ path }) => path.startsWith('mangled.zip/')));
    });
    await fc.assert(property, { seed: 4, numRuns: 400 });
    assert.equal(fs.readdirSync('/proc/self/fd').length, opened);
  },
  { skip },
);

test('only archives, and of a split RAR only the first part, are told by name', () => {
  const names = ['A.ZIP', 'x.part01.rar', 'x.part02.rar', 'x.part10.rar', 'ls.1.gz', '.zip', 'zip'];
  assert.deepEqual(names.filter(isArchiveName), ['A.ZIP', 'x.part01.rar']);
});

test.run();
