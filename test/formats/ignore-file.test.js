import fc from 'fast-check';
import { ignoreLines } from '../../src/formats/ignore-file.ts';
import { ignoreRules } from '../../src/indexers/walk/ignore-rules.ts';
import { assert, test } from '../support/test.js';

const TEXT = '# notes\n*.log\n!keep.log\ncafé/\n';
const verdicts = (bytes, paths) => paths.map((path) => ignoreRules(ignoreLines(bytes))(path, true));

test('an ignore file means the same however it was saved', () => {
  const wide = Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le');
  const forms = [
    TEXT,
    `\ufeff${TEXT}`,
    TEXT.replaceAll('\n', '\r'),
    wide,
    Buffer.from(wide).swap16(),
    Buffer.from(TEXT, 'latin1'),
  ];
  for (const form of forms)
    assert.deepEqual(verdicts(Buffer.from(form), ['a.log', 'keep.log', 'café', 'b']), [true, false, true, undefined]);
});

test('bytes that are not UTF-8, and a CR inside a line, still name their files', () => {
  assert.deepEqual(verdicts(Buffer.from('caf\xe9\nIcon[\r]\n', 'latin1'), ['caf\udce9', 'Icon\r']), [true, true]);
});

test('no text in an ignore file makes a rule throw', () => {
  const pieces = fc.constantFrom(...'*?[]!^-\\/#(){}+|$. \n\r\0aé', '**', '[:alpha:]', '[:x:]', '\udce9');
  const text = fc.array(pieces, { maxLength: 14 }).map((list) => list.join(''));
  fc.assert(
    fc.property(text, (rules) => {
      assert.ok([true, false, undefined].includes(verdicts(Buffer.from(rules), ['a/a.é'])[0]));
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test.run();
