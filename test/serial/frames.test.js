import fc from 'fast-check';
import { encodeFrame, FrameReader, MAX_FRAME_BYTES } from '../../src/serial/frames.ts';
import { speakPeek } from '../../src/serial/peek.ts';
import { assert, test } from '../support/test.js';

const SEEDED = { seed: 6, numRuns: 300 };

test('frames come out the same wherever the reads are split', () => {
  const frames = fc.array(fc.array(fc.string({ unit: 'grapheme' }), { maxLength: 4 }), { maxLength: 4 });
  const property = fc.property(frames, fc.integer({ min: 1, max: 9 }), (sent, size) => {
    const bytes = Buffer.concat(sent.map(encodeFrame));
    const reader = new FrameReader(assert.fail);
    const got = [];
    for (let at = 0; at < bytes.length; at += size) got.push(...reader.read(bytes.subarray(at, at + size)));
    assert.deepEqual(got, sent);
  });
  fc.assert(property, SEEDED);
});

test('a name that holds a delimiter forges no frame', () => {
  assert.equal(encodeFrame(['rom', 'a\0\x04core\0b']).toString(), 'rom\0acoreb\0\x04');
});

test('a frame of 64 KiB is read, and one a byte longer is dropped with one complaint', () => {
  let complaints = 0;
  const reader = new FrameReader(() => complaints++);
  const frameOf = (bytes) => encodeFrame(['x'.repeat(bytes - 2)]);
  assert.equal(reader.read(frameOf(MAX_FRAME_BYTES)).length, 1);
  assert.deepEqual(reader.read(frameOf(MAX_FRAME_BYTES + 1)), []);
  assert.deepEqual(reader.read(Buffer.concat([frameOf(9 * MAX_FRAME_BYTES), encodeFrame(['next'])])), [['next']]);
  assert.equal(complaints, 2);
});

test('after any damage to the line, the next whole request is answered', async () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 8 }),
    fc.constantFrom('t\0', 'dbput\0', 'dbdel\0', 'dbget\0', 'proc\0', 'fav/NES\0', '\0', '\x04'),
  );
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 30 }), async (pieces) => {
    let last;
    const refuse = () => Promise.reject(new Error('the disk is full'));
    const records = { has: () => true, values: () => [], keysOf: () => [], put: refuse, remove: refuse };
    const peek = speakPeek({ send: async (bytes) => (last = bytes), log() {}, records });
    for (const bytes of [...pieces, '\x04', 'q\0dbchk\0k\0v\0\x04']) await peek.receive(Buffer.from(bytes));
    assert.equal(last.toString(), 'q\x001\0\x04');
  });
  await fc.assert(property, SEEDED);
});

test.run();
