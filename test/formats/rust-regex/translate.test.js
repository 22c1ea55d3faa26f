import fc from 'fast-check';
import { AlcoveError } from '../../../src/base/error.ts';
import { translateCasedRegex, translateRegex } from '../../../src/formats/rust-regex/translate.ts';
import { assert, test } from '../../support/test.js';

const r = String.raw;

/** A pattern, a text that it matches, and one that it does not. */
const CASES = [
  [r`^\w{3}\.ogg`, '日本語.ogg', 'a-b.ogg'],
  [r`^\d$`, '٣', 'x'],
  [r`(?-u)^\w$`, 'e', 'é'],
  [r`\bété\b`, 'un été', 'répétée'],
  [r`\Bt\B`, 'été', 'a t'],
  ['^.$', '😀', 'ab'],
  [r`(?i)\.jpe?g$`, 'A.JPG', 'a.png'],
  ['a(?i)b(?-i)c', 'aBc', 'aBC'],
  ['(?i:é)x', 'Éx', 'ÉX'],
  ['((?i)a)b', 'Ab', 'AB'],
  ['x(?i)[^a-c]', 'xD', 'xB'],
  ['(?x) a \\  b # note', 'a b', 'ab'],
  ['(?P<year>20[12]9)', '2019', '2039'],
  ['[[:digit:]]{4}', '2020', '202'],
  ['^[[:^upper:]]$', 'a', 'A'],
  ['^[a-z&&[^m]]+$', 'abc', 'amc'],
  ['^[a-z--m]$', 'a', 'm'],
  ['^[a-c~~b-d]$', 'd', 'b'],
  [r`^[^\W\d]$`, 'é', '4'],
  ['^[]a]$', ']', 'b'],
  ['^[a-]$', '-', 'b'],
  [r`\Aa\z`, 'a', 'ab'],
  [r`\x{e9}\x41\u00e8`, 'éAè', 'eAe'],
  [r`^\pL\p{Han}\p{greek}\PL$`, 'a日α1', 'a日a1'],
  [r`\-\#]}`, '-#]}', '-#'],
  ['^*a{2}{2}$', 'aaaa', 'aaa'],
];

test("Rust's syntax keeps its meaning, with the flag and with cases spelled out", () => {
  for (const [pattern, hit, miss] of CASES) {
    const { source, ignoreCase } = translateRegex(pattern, false);
    for (const regex of [new RegExp(source, ignoreCase ? 'iu' : 'u'), new RegExp(translateCasedRegex(pattern), 'u')])
      assert.deepEqual([regex.test(hit), regex.test(miss)], [true, false], pattern);
  }
});

test('a plain pattern stays as readable as it was', () => {
  assert.equal(translateCasedRegex(r`.*\.(jp.?g|png)$`), r`.*\.(jp.?g|png)$`);
  assert.deepEqual(translateRegex('201[89]x', true), { source: '201[89]x', ignoreCase: true });
});

test('what Rust refuses is refused', () => {
  for (const pattern of [
    '(a',
    'a)',
    '[a',
    '*.conf',
    'a{2',
    'a{3,1}',
    '(?=a)',
    '(?<!a)',
    r`(a)\1`,
    r`\q`,
    '[z-a]',
    r`\p{Nope}`,
    '\\',
  ])
    assert.throws(() => translateRegex(pattern, false), /is not a valid regex/, pattern);
});

test('any text is refused, or becomes a regex that JavaScript takes', () => {
  const pieces = [
    ...r`ab-^$.*+?|()[]{}\,1 #é`,
    '(?i)',
    '(?x)',
    '(?:',
    '&&',
    '--',
    r`\b`,
    r`\W`,
    r`\pL`,
    '[:alpha:]',
    '{2}',
  ];
  const property = fc.property(fc.string({ unit: fc.constantFrom(...pieces) }), (pattern) => {
    try {
      new RegExp(translateRegex(pattern, true).source, 'iu');
      new RegExp(translateCasedRegex(pattern), 'u');
    } catch (error) {
      if (!(error instanceof AlcoveError)) throw error;
    }
  });
  fc.assert(property, { seed: 8, numRuns: 10_000 });
});

test.run();
