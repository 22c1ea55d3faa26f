// Archives that are sound but unusual, and those that can be listed only in part.
import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import yazl from 'yazl';
import { AlcoveError } from '../../../src/base/error.ts';
import { listedMembers } from '../../../src/indexers/archives/bsdtar-listing.ts';
import { listArchive } from '../../../src/indexers/archives/list-archive.ts';
import { unlistedPartOf } from '../../../src/indexers/archives/partial-listing.ts';
import { zipContents, zipMembers } from '../../../src/indexers/archives/zip.ts';
import { collect } from '../../support/collect.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

const skip = without.programs('gzip', 'bzip2', 'xz', 'zstd', 'bsdtar');
const joined = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));

async function list(box, name, bytes, encoding) {
  const { members, warning } = await listArchive(box.write(name, bytes), name, undefined, encoding);
  const paths = members && [...members].map(({ path }) => path.slice(name.length + 1));
  return warning === undefined ? { paths } : { paths, warning };
}

function zipOf(files, forceZip64Format = false) {
  const zip = new yazl.ZipFile();
  for (const [name, contents] of Object.entries(files)) zip.addBuffer(Buffer.from(contents), name, { compress: false });
  zip.end({ forceZip64Format });
  return buffer(zip.outputStream);
}

/** A zip as Windows writes it: the name is in a code page, and no flag says so. */
async function dosZipOf(name, encoding) {
  const raw = iconv.encode(name, encoding);
  const zip = await zipOf({ ['X'.repeat(raw.length)]: 'hi' });
  const record = zip.indexOf('PK\x01\x02');
  zip[record + 5] = 0;
  zip.writeUInt16LE(0, record + 8);
  raw.copy(zip, record + 46);
  return zip;
}

async function packed(box, ...options) {
  box.write('tree/inside', 'hello');
  await box.run('bsdtar', [...options, '-cf', 'packed', '-C', 'tree', 'inside']);
  return fs.readFileSync(box.path('packed'));
}

test('a zip with a stub in front and padding behind is listed, and its members can be read', async (box) => {
  for (const isZip64 of [false, true]) {
    const bytes = joined('MZ', Buffer.alloc(999), await zipOf({ inside: 'hi' }, isZip64), Buffer.alloc(70_000));
    assert.deepEqual(await list(box, 'a.zip', bytes), { paths: ['inside'] });
    const file = await fs.promises.open(box.path('a.zip'));
    box.finally(() => file.close());
    const { value: member } = await zipMembers(file).next();
    assert.equal(String(await buffer(await zipContents(file, member))), 'hi');
  }
});

test('a zip that is cut off does not show the members of a zip inside it', async (box) => {
  const outer = await zipOf({ 'inner.zip': await zipOf({ deep: '' }), other: 'x'.repeat(500) });
  assert.match((await list(box, 'a.zip', outer.subarray(0, -300))).warning, /plain file: it is damaged/);
});

test('a zip whose count of members has overflowed is listed whole', async (box) => {
  const zip = await zipOf({ a: '', b: '', c: '' });
  zip.writeUInt16LE(1, zip.length - 12);
  assert.deepEqual(await list(box, 'a.zip', zip), { paths: ['a', 'b', 'c'] });
});

test("a zip's name is decoded before it is split into folders", async (box) => {
  const japanese = await dosZipOf('ゲームのソフト\\ソフト表.txt', 'shift_jis');
  assert.deepEqual(await list(box, 'a.zip', japanese), { paths: ['ゲームのソフト', 'ゲームのソフト/ソフト表.txt'] });
  const russian = await dosZipOf('Документы и отчеты.txt', 'cp866');
  assert.deepEqual(await list(box, 'a.zip', russian), { paths: ['Документы и отчеты.txt'] });
  const short = await dosZipOf('表.txt', 'shift_jis');
  assert.match((await list(box, 'a.zip', short)).warning, /`encoding`/);
  assert.deepEqual(await list(box, 'a.zip', short, 'shift_jis'), { paths: ['表.txt'] });
  assert.deepEqual(await list(box, 'a.zip', await dosZipOf('é.txt', 'utf-8'), 'shift_jis'), { paths: ['é.txt'] });
});

test(
  'bytes after a compressed tar are passed over, but a wrong checksum is not',
  async (box) => {
    for (const option of ['--gzip', '--bzip2', '--xz', '--zstd', '--lzma']) {
      const bytes = joined(await packed(box, option), 'trailing bytes\n');
      assert.deepEqual(await list(box, 'a.tgz', bytes), { paths: ['inside'] }, option);
    }
    const gzipped = await packed(box, '--gzip');
    gzipped[gzipped.length - 6] ^= 1;
    assert.match((await list(box, 'a.tgz', gzipped)).warning, /damaged/);
  },
  { skip },
);

test(
  'a tar with a signed checksum is listed, and a second tar after the first is warned of',
  async (box) => {
    const tar = await packed(box, '--format=ustar');
    assert.match((await list(box, 'a.tar', joined(tar, tar))).warning, /listed in part/);
    tar.write('é', 6);
    tar.fill(' ', 148, 156);
    const sum = new Int8Array(tar.subarray(0, 512)).reduce((total, byte) => total + byte, 0);
    tar.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
    assert.deepEqual(await list(box, 'a.tar', tar), { paths: ['insideé'] });
  },
  { skip },
);

test(
  'a 7z whose contents bsdtar cannot unpack is listed from its headers',
  async (box) => {
    const archive = await packed(box, '--format=7zip', '--options=compression=store');
    // The one coder becomes one with an unknown id, and the two checksums follow.
    const header = 32 + archive.readUInt32LE(12);
    archive[archive.indexOf(Buffer.of(0x0b, 1, 0, 1, 1, 0), header) + 5] = 0x7e;
    archive.writeUInt32LE(crc32(archive.subarray(header)), 28);
    archive.writeUInt32LE(crc32(archive.subarray(12, 32)), 8);
    const { members } = await listArchive(box.write('a.7z', archive), '');
    const facts = [...members].map(({ path, size, mtime }) => [path, size, mtime]);
    assert.deepEqual(facts, [['inside', 5, undefined]]);
  },
  { skip },
);

test(
  'a disc image with a UDF half is listed with a warning',
  async (box) => {
    const image = await packed(box, '--format=iso9660');
    assert.deepEqual(await list(box, 'a.iso', image), { paths: ['inside'] });
    const head = Buffer.alloc(64 * 1024);
    head.write('NSR02', 19 * 2048 + 1);
    assert.match((await list(box, 'a.iso', head)).warning, /plain file: it is a UDF disc image/);
    head.write('CD001', 16 * 2048 + 1);
    assert.match(unlistedPartOf(head), /listed in part.*UDF half/);
  },
  { skip },
);

test('a member without a name is warned of', async (box) => {
  const zip = await zipOf({ a: 'x', b: 'y' });
  zip.write('/', zip.indexOf('PK\x01\x02') + 46);
  assert.deepEqual(await list(box, 'a.zip', zip), {
    paths: ['b'],
    warning: 'a.zip: listed in part: a member has no name',
  });
});

test('a RAR volume is told from a whole RAR, in both versions', () => {
  const rar4 = (flags) => joined('Rar!\x1a\x07\0', [0, 0, 0x73, flags, 0], Buffer.alloc(40));
  const rar5 = (flags) => joined('Rar!\x1a\x07\x01\0', [0, 0, 0, 0, 11, 1, 5, 0x87, 1, flags], Buffer.alloc(40));
  for (const rar of [rar4, rar5]) {
    assert.match(unlistedPartOf(rar(1)), /split into volumes/);
    assert.equal(unlistedPartOf(rar(4)), undefined);
  }
});

test(
  'a program that gets no further with an archive is ended',
  async (box) => {
    fs.chmodSync(box.write('bin/bzip2', '#!/bin/sh\nwhile :; do :; done\n'), 0o755);
    const { PATH } = process.env;
    box.finally(() => (process.env.PATH = PATH));
    process.env.PATH = box.path('bin');
    assert.match((await list(box, 'a.tbz', 'BZh9')).warning, /bzip2 gets no further/);
    process.env.PATH = PATH;
  },
  { timeout: 120_000 },
);

test('mangled directories, heads and listings give members or a clear refusal', async (box) => {
  const zip = joined('stub', await zipOf({ a: 'x', 'é/b': '' }, true));
  const line = joined('lrwxr-xr-x  0 0      0           5 Jan  1  2020 a\\\\b\\351 -> c\n');
  const [link] = await collect(listedMembers([line]));
  assert.deepEqual([link.path, link.target, link.mode], ['a\\b\udce9', 'c', 0o755]);
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 10, 0x80, 0xff)), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const mangled = (original) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      return bytes;
    };
    const { paths, warning } = await list(box, 'a.zip', mangled(zip));
    if (!paths) assert.match(warning, /it is damaged \((cut off|its directory)|members/);
    assert.match(unlistedPartOf(joined('Rar!\x1a\x07', mangled(Buffer.alloc(30, 1)))) ?? 'in part', /in part/);
    await collect(listedMembers([mangled(line)])).catch((error) => assert.ok(error instanceof AlcoveError));
  });
  await fc.assert(property, { seed: 16, numRuns: 300 });
});

test.run();
