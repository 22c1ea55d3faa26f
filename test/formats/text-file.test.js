import fc from 'fast-check';
import { fileLines, lineBatches, textChunks, utf8Chunks } from '../../src/formats/text-file.ts';
import { readingOfPieces } from '../../src/formats/text.ts';
import { assert, test } from '../support/test.js';

const ENCODERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

/** The first chunk is long enough to hold a byte order mark. */
function inChunks(bytes, size) {
  const chunks = [bytes.subarray(0, 3)];
  for (let at = 3; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  return chunks;
}

test('lines come out whole wherever the chunks are cut', () => {
  const line = fc.string({ unit: fc.constantFrom('a', 'é', '日', '🎵'), minLength: 1 });
  const property = fc.property(
    fc.array(line, { minLength: 1 }),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.constantFrom(...Object.keys(ENCODERS)),
    fc.integer({ min: 1, max: 9 }),
    (lines, lineEnd, encoding, size) => {
      const chunks = inChunks(ENCODERS[encoding](lines.join(lineEnd)), size);
      assert.equal(readingOfPieces(Buffer.alloc(0), () => utf8Chunks(chunks)).encoding, 'utf-8');
      assert.deepEqual([...lineBatches(textChunks(utf8Chunks(chunks)), Infinity)].flat(), lines);
    },
  );
  fc.assert(property, { seed: 13, numRuns: 300 });
});

test('a Windows-1252 file keeps its last letter', (box) => {
  const file = box.write('list.txt', Buffer.from('\x80 5\ncaf\xe9', 'latin1'));
  assert.deepEqual([...fileLines(file)].flat(), ['€ 5', 'café']);
});

test('a line without end stops the reading', () => {
  function* endless() {
    for (;;) yield 'abcd';
  }
  assert.deepEqual([...lineBatches(endless(), 10)], [['abcdabcdabcd']]);
});

test.run();
