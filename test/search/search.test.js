import fs from 'node:fs';
import fc from 'fast-check';
import { comparePaths, fromBytes } from '../../src/base/bytes.ts';
import { checkPattern, compilePattern, formsOf } from '../../src/search/pattern.ts';
import { Searcher } from '../../src/search/search.ts';
import { fold, withoutAccents } from '../../src/store/snapshot/fold.ts';
import { SnapshotFile } from '../../src/store/snapshot/snapshot-file.ts';
import { storeIndex } from '../support/indexes.js';
import { assert, test } from '../support/test.js';

function finder(box) {
  const searcher = new Searcher(box.paths);
  box.finally(() => searcher.close());
  const find = async (query, indexes) => {
    const found = [];
    for await (const matches of searcher.search(query, indexes)) {
      assert.ok(fromBytes(matches.lines('é:', '\0')) === matches.paths.map((path) => `é:${path}\0`).join(''));
      found.push(...matches.paths);
    }
    return found;
  };
  return Object.assign(find, { searcher });
}

const ASCII = ['abc', 'ABD', 'kiss', 'x', '.', ' ', '1', '\n', 'ete', 'oslo'];
const OTHER = [
  'été',
  'e\u0301te\u0301',
  'ÉTÉ',
  'ΟΔΟΣ',
  'οδος',
  'ᾳι',
  'İı',
  '\u212aiſs',
  'ßẞ',
  '한글',
  '\u1112\u1161\u11ab',
  '𐐀𐐨',
  '\udce9',
  'Øslo',
  'Æｂc’',
  'ｶﾞカ',
];

test('the index never changes an answer', async (box) => {
  // Each folder draws on a few words only, so that most blocks can be ruled out.
  const all = new Set();
  for (let folder = 0; folder < 12; folder++) {
    const [words] = fc.sample(fc.subarray(folder % 2 ? ASCII : [...ASCII, ...OTHER], { minLength: 5, maxLength: 5 }), {
      seed: folder,
      numRuns: 1,
    });
    const name = fc.array(fc.constantFrom(...words), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''));
    for (const names of fc.sample(fc.noBias(fc.array(name, { minLength: 1, maxLength: 3 })), {
      seed: 1,
      numRuns: 800,
    })) {
      all.add(`/${folder}/${names.join('/')}`);
    }
  }
  const paths = [...all].sort(comparePaths);
  await storeIndex(box, 'Database', 'all', paths);
  const find = finder(box);
  const word = fc.constantFrom(...ASCII, ...OTHER, '/', 'bc', 'SS', 'σ', 'aeb', 'ガ');
  const { regex } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2 },
      { arbitrary: word, weight: 6 },
      fc.constantFrom('[ab]', '[^a]', '[é/]', '\\w', '\\b', '\\<', '\\>', '^', '$', '\\.', '[]', '\\1'),
      fc
        .tuple(fc.constantFrom('(', '(?:', '(?=', '(?!', '(?<!'), tie('regex'))
        .map(([open, inner]) => `${open}${inner})`),
    ),
    piece: fc
      .tuple(tie('atom'), fc.constantFrom('', '', '', '', '?', '*', '+', '{2}', '{0}'))
      .map((parts) => parts.join('')),
    branch: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')),
    regex: fc.array(tie('branch'), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  }));
  const options = fc.record(
    { ignoreCase: fc.boolean(), ignoreAccents: fc.boolean(), basename: fc.boolean() },
    { requiredKeys: [] },
  );
  const forms = new Map(
    [undefined, 'NFC', 'unaccented'].map((form) => [form, paths.map((path) => formsOf(path, form))]),
  );
  let answered = 0;
  const agrees = async (texts, given, raw) => {
    fc.pre(texts.every((text) => !checkPattern(text, given)));
    const compiled = texts.map((text) => compilePattern(text, given));
    // A RegExp of the caller's own, without Unicode mode or normalisation.
    const patterns = raw ? compiled.map(({ regex }) => ({ regex: new RegExp(regex.source, 'i') })) : compiled;
    const passes =
      (at) =>
      ({ regex, basename, form }) => {
        const isMatch = (path) => regex.test(basename ? path.slice(path.lastIndexOf('/') + 1) : path);
        return forms.get(form)[at].some(isMatch);
      };
    const expected = paths.filter((_, at) => patterns.every(passes(at)));
    if (expected.length > 0) answered++;
    return (await find({ patterns })).join('\0') === expected.join('\0');
  };
  const texts = fc.array(fc.oneof(word, regex, regex), { minLength: 1, maxLength: 2 });
  await fc.assert(fc.asyncProperty(texts, options, fc.boolean(), agrees), { seed: 7, numRuns: 300 });
  assert.ok(answered > 100);
});

test('every character folds as its other cases and forms do', () => {
  for (let code = 0x80; code < 0x1f000; code++) {
    const character = String.fromCodePoint(code);
    const cases = [character.toLowerCase(), character.toUpperCase()].filter((other) => [...other].length === 1);
    for (const other of [...cases, character.normalize('NFD'), character.normalize(), withoutAccents(character)]) {
      if (fold(other) !== fold(character)) assert.fail(`U+${code.toString(16)}`);
    }
  }
});

test('paths come back whole from a very deep tree', async (box) => {
  const paths = Array.from({ length: 1500 }, (_, depth) => `${'/d'.repeat(depth)}/${depth % 700 ? 'x' : 'rare'}`).sort(
    comparePaths,
  );
  await storeIndex(box, 'Database', 'all', paths);
  const find = finder(box);
  assert.deepEqual(await find({}), paths);
  assert.deepEqual(
    await find({ patterns: ['ra.e'] }),
    paths.filter((path) => path.endsWith('rare')),
  );
});

test('a rare word reads one block', async (box) => {
  const paths = Array.from({ length: 20_000 }, (_, n) => `/d/${n === 9000 ? '9000 Zebra' : n}`);
  const file = await SnapshotFile.open(await storeIndex(box, 'Database', 'all', paths));
  box.finally(() => file.close());
  assert.deepEqual([(await file.candidates('zebra')).length, file.head.blocks], [1, 20]);
});

test('patterns mean what people expect', async (box) => {
  const names = ['/a/Été.JPG', '/a/e\u0301te\u0301.txt', '/a/x-1{.conf', '/b/Bjørk/Jóga.flac', '/b/conf/c.cr2'];
  await storeIndex(box, 'Database', 'all', [...names]);
  const find = finder(box);
  for (const [patterns, options, expected] of [
    [['été'], {}, [0, 1]],
    [['E\u0301te\u0301'], {}, [0]],
    [['ÉTÉ'], {}, []],
    [['ÉTÉ'], { ignoreCase: true }, [0, 1]],
    [['(?i)ÉTÉ', '\\.\\Spg'], {}, [0]],
    [['bjork/joga'], { ignoreAccents: true }, [3]],
    [['x\\-[[:digit:]]{'], {}, [2]],
    [['\\<c\\>'], {}, [4]],
    [['x[]-]1'], {}, [2]],
    [['^[^]]*f$'], {}, [2]],
    [['[[]?c[]]?\\.cr'], {}, [4]],
    [['conf'], { basename: true }, [2]],
    [['1{.'], { syntax: 'fixed' }, [2]],
    [['*.{conf,fla?}'], { syntax: 'glob' }, [2, 3]],
    [['conf/[!a]*'], { syntax: 'glob' }, [4]],
    [['/b/**/*.flac'], { syntax: 'glob' }, [3]],
    [['b/*'], { syntax: 'glob' }, []],
    [[], { type: ['img', 'audio'] }, [0, 3, 4]],
    [[], { type: ['img', 'own'], fileTypes: { img: { extensions: ['.CR2'] }, own: { pattern: 'jpg|txt' } } }, [1, 4]],
    [[/e\u0301/g], {}, [1]],
  ]) {
    assert.deepEqual(
      await find({ patterns, ...options }),
      expected.map((at) => names[at]).sort(comparePaths),
      String(patterns),
    );
  }
  await assert.rejects(find({ type: ['audoi'] }), { remedy: 'Did you mean "audio"?' });
});

test('a folder has no file type', async (box) => {
  await storeIndex(box, 'Database', 'all', [{ path: '/example.org', type: 'dir' }, '/example.org/notes.org']);
  assert.deepEqual(await finder(box)({ type: ['doc'] }), ['/example.org/notes.org']);
});

test('any text is a pattern or is refused in words', () => {
  const text = fc
    .array(fc.constantFrom(...'ab*?+[]{}(),|\\/!^$-:é💿', '[:alpha:]'), { maxLength: 8 })
    .map((parts) => parts.join(''));
  const explained = (pattern, syntax) => [undefined, 'bad-input'].includes(checkPattern(pattern, { syntax })?.code);
  fc.assert(fc.property(text, fc.constantFrom('regex', 'glob', 'fixed'), explained), { seed: 1, numRuns: 3000 });
  assert.match(checkPattern('*.conf').remedy, /-g/);
});

test('a pattern that would run for ever is stopped, and the next search works', async (box) => {
  await storeIndex(box, 'Database', 'all', [`/${'a'.repeat(80)}!`]);
  const find = finder(box);
  await assert.rejects(find({ patterns: ['(a+)+$'], timeoutMs: 100 }), { code: 'timeout' });
  assert.equal((await find({ patterns: ['a+!'] })).length, 1);
});

test('a search follows a scan that replaced the one in the head that it read', async (box) => {
  await storeIndex(box, 'Database', 'all', ['/old']);
  const find = finder(box);
  const stale = find.searcher.indexes({});
  await storeIndex(box, 'Database', 'all', ['/new']);
  assert.deepEqual(await find({}, stale), ['/new']);
  await storeIndex(box, 'Database', 'all', ['/newer']);
  assert.deepEqual(await find({}), ['/newer']);
});

test('one damaged index is reported, and the others are searched up to the limit', async (box) => {
  for (let n = 10; n < 30; n++) {
    const file = await storeIndex(box, 'Catalog', `dvd-${n}`, [`${n}a`, `${n}b`]);
    if (n === 11) fs.truncateSync(file, 100);
  }
  const problems = [];
  assert.deepEqual(await finder(box)({ limit: 3, onProblem: (problem) => problems.push(problem) }), [
    '10a',
    '10b',
    '12a',
  ]);
  assert.deepEqual(
    problems.map(({ code, message }) => [code, message.split(':')[0]]),
    [['damaged', 'Catalog/dvd-11']],
  );
});

test.run();
