import fc from 'fast-check';
import { inodeNumber } from '../../src/fs/mount/attributes.ts';
import { Nodes } from '../../src/fs/mount/direct/nodes.ts';
import { decodeRequest, HEADER_BYTES } from '../../src/fs/mount/direct/requests.ts';
import { mountFailure } from '../../src/fs/mount/mount-failure.ts';
import { nativeAddon } from '../../src/fs/native.ts';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

/** A request about node 7, followed by what an earlier request has left in the buffer. */
function requestOf(opcode, body, leftover = 0x55) {
  const bytes = Buffer.alloc(HEADER_BYTES + body.length + 300, leftover).fill(0, 0, HEADER_BYTES);
  bytes.writeUInt32LE(HEADER_BYTES + body.length, 0);
  bytes.writeUInt32LE(opcode, 4);
  bytes.writeUInt32LE(7, 16);
  bytes.set(body, HEADER_BYTES);
  return [bytes, HEADER_BYTES + body.length];
}

function outcomeOf(bytes, length) {
  try {
    const request = decodeRequest(bytes, length);
    // The next request overwrites the buffer.
    bytes.fill(0xaa);
    return request;
  } catch (error) {
    assert.ok(['EINVAL', 'EFBIG'].includes(error.code), `not a refusal: ${error.stack}`);
    return error.code;
  }
}

test('any bytes are decoded or refused, and nothing outside the request is read', () => {
  const byte = fc.oneof({ weight: 6, arbitrary: fc.constant(0) }, fc.constantFrom(1, 2, 46, 47, 97, 255), fc.nat(255));
  const kinds = new Set();
  const property = fc.property(fc.nat(55), fc.array(byte, { maxLength: 120, size: 'max' }), (opcode, body) => {
    const outcome = outcomeOf(...requestOf(opcode, body, 0));
    assert.deepEqual(outcomeOf(...requestOf(opcode, body, 0x61)), outcome);
    if (typeof outcome === 'string') return;
    const { kind, name, newName, data, value } = outcome.operation;
    kinds.add(kind);
    for (const text of [name, newName]) if (text !== undefined) assert.doesNotMatch(text, /^\.{0,2}$|[/\0]/);
    for (const kept of [data, value]) if (kept) assert.ok(Buffer.from(body).includes(kept));
  });
  fc.assert(property, { seed: 15, numRuns: 6000 });
  assert.equal(kinds.size, 35, `it decoded only ${[...kinds].join(' ')}`);
});

test('a request that is cut short, or that misstates its length, is refused', () => {
  const body = Buffer.from('\x09\0\0\0\0\0\0\0caf\xe9\0new\0', 'latin1');
  assert.deepEqual(decodeRequest(...requestOf(12, body)).operation, {
    kind: 'rename',
    newFolder: 9,
    name: 'caf\udce9',
    newName: 'new',
  });
  for (let length = 0; length < body.length; length++)
    assert.equal(outcomeOf(...requestOf(12, body.subarray(0, length), 0)), 'EINVAL');
  for (const length of [0, HEADER_BYTES - 1, HEADER_BYTES + body.length + 1])
    assert.equal(outcomeOf(requestOf(12, body)[0], length), 'EINVAL');
});

test('a node lasts until the kernel has forgotten it and all below it', () => {
  const nodes = new Nodes();
  const folder = Object.assign(nodes.child(nodes.root, 'a', 'a', 'dir'), { lookups: 1 });
  const file = Object.assign(nodes.child(folder, 'b', 'b', 'file'), { lookups: 2 });
  nodes.forget(folder.id, 1);
  nodes.forget(file.id, 1);
  nodes.move(nodes.root, 'a', nodes.root, 'c', 'c');
  assert.equal(nodes.get(file.id).path, 'c/b');
  nodes.forget(file.id, 1);
  assert.deepEqual([[...nodes.all()], nodes.root.children.size], [[nodes.root], 0]);
});

test('files with several names never share a 32-bit inode number', () => {
  const numbersOf = (nlink) =>
    new Set(
      Array.from({ length: 300_000 }, (_item, at) =>
        inodeNumber({ type: 'file', nlink, identity: `2049:${at}` }, '', true),
      ),
    );
  assert.ok(numbersOf(1).size < 300_000, 'these identities do not collide, so the test shows nothing');
  assert.equal(numbersOf(2).size, 300_000);
});

test('AppArmor is named as the cause only where it would refuse the mount', () => {
  const remedy = (path, complaint, confined = true) =>
    mountFailure(path, complaint, { confined, home: '/home/ann' }).remedy;
  const denied = 'fusermount3: mount failed: Permission denied';
  for (const complaint of [denied, undefined]) assert.match(remedy('/srv/music', complaint), /AppArmor/);
  for (const path of ['/home/ann/music', '/mnt/music', '/run/user/1000/a'])
    assert.doesNotMatch(remedy(path, denied), /AppArmor/);
  assert.doesNotMatch(remedy('/srv/music', denied, false), /AppArmor/);
  assert.doesNotMatch(remedy('/srv/music', 'user has no write access to mountpoint'), /AppArmor/);
});

test(
  'the addon refuses arguments that would make it read outside them',
  () => {
    const native = nativeAddon();
    const [times, text] = [new BigInt64Array(4), Buffer.from('/absent\0')];
    assert.throws(() => native.setTimes(Buffer.from('no end'), times, 1), TypeError);
    assert.throws(() => native.setTimes(text, new BigInt64Array(3), 1), TypeError);
    assert.throws(() => native.runCall(0, 1, -1, times, text, 'text'), TypeError);
    assert.throws(() => native.sendReply(-1), TypeError);
    assert.equal(native.sendReply(-1, text, text.length + 1), -22);
  },
  { skip: without.addon() },
);

test.run();
