import fc from 'fast-check';
import { comparePaths } from '../../src/base/bytes.ts';
import { filterOf, filterTest } from '../../src/search/block-filter.ts';
import { KeptBlocks } from '../../src/search/kept-blocks.ts';
import { compilePattern, formsOf } from '../../src/search/pattern.ts';
import { Searcher } from '../../src/search/search.ts';
import { encodeBlock } from '../../src/store/snapshot/block.ts';
import { storeIndex } from '../support/indexes.js';
import { assert, test } from '../support/test.js';

const WORDS = ['lib', 'X', 'kiss', 'q', '.so', 'été', 'ß', '한', '𐐀', '\udce9', 'İı', 'E\u0301', '\u212aiſs'];

test('a search of warm names finds what testing every path finds, whatever fits in memory', async (box) => {
  // Each folder draws on a few words only, so that its blocks can be ruled out for the others.
  const all = new Set();
  for (let folder = 0; folder < 10; folder++) {
    const name = fc.array(fc.constantFrom(...WORDS.slice(folder, folder + 4)), { minLength: 1, maxLength: 3 });
    const trees = fc.sample(fc.noBias(fc.array(name, { minLength: 1, maxLength: 4 })), { seed: folder, numRuns: 200 });
    for (const names of trees) {
      for (const depth of names.keys()) {
        all.add(['', folder, ...names.slice(0, depth + 1).map((words) => words.join(''))].join('/'));
      }
    }
  }
  const paths = [...all].sort(comparePaths);
  await storeIndex(box, 'Database', 'all', paths);
  const caches = [new KeptBlocks(1 << 24, 'lasting'), new KeptBlocks(20_000, 'lasting')];
  const searchers = caches.map((blocks) => new Searcher(box.paths, { blocks }));
  const find = async (searcher, patterns) => {
    const found = [];
    for await (const matches of searcher.search({ patterns })) found.push(...matches.paths);
    return found.join('\0');
  };
  for (const searcher of searchers) {
    box.finally(() => searcher.close());
    await find(searcher, []);
  }
  assert.deepEqual(
    caches.map(({ isFull }) => isFull),
    [false, true],
  );

  const forms = { NFC: [], unaccented: [] };
  for (const form of Object.keys(forms)) forms[form] = paths.map((path) => formsOf(path, form));
  const text = fc.array(fc.constantFrom(...WORDS, '/', '/', '/', 'x', 'i', 'ss', '3'), { minLength: 1, maxLength: 3 });
  const options = fc.record({
    syntax: fc.constantFrom('fixed', 'fixed', 'regex'),
    ignoreCase: fc.boolean(),
    ignoreAccents: fc.constantFrom(false, false, true),
  });
  let answered = 0;
  const agrees = async (parts, given) => {
    const pattern = compilePattern(parts.join('') + (given.syntax === 'regex' ? '$' : ''), given);
    const expected = paths.filter((_, at) => forms[pattern.form][at].some((path) => pattern.regex.test(path)));
    if (expected.length > 0) answered++;
    for (const searcher of searchers) assert.ok((await find(searcher, [pattern])) === expected.join('\0'));
  };
  await fc.assert(fc.asyncProperty(fc.noBias(text), options, agrees), { seed: 3, numRuns: 120 });
  assert.ok(answered > 40);
});

test("a block's filter rules out short words, and long ones whose trigrams are all there", () => {
  const names = ['', 'content', 'attention', 'Été'];
  const filter = filterOf(encodeBlock({ context: 1, names, depths: [0, 1, 1, 1], kinds: [1, 0, 0, 0] }).bytes);
  const passing = ['q', 'nc', 'contt', 'tentiont', 'ete', 'c', 'tt', 'attention'].filter((word) =>
    filterTest(word)(filter),
  );
  assert.deepEqual(passing, ['ete', 'c', 'tt', 'attention']);
  assert.equal(filterTest({ any: ['q', { all: ['c', 'tt'] }] })(filter), true);
  assert.equal(filterTest({ all: ['q', 'c'] })(filter), false);
});

test.run();
