import fs from 'node:fs';
import fc from 'fast-check';
import { find } from '../../src/app/search/find.ts';
import { comparePaths } from '../../src/base/bytes.ts';
import { matchesOf } from '../../src/search/query.ts';
import { parseSort } from '../../src/search/select/sort-keys.ts';
import { sorted } from '../../src/search/select/sorted.ts';
import { anyFits } from '../../src/search/where/choices.ts';
import { isBuiltIn } from '../../src/search/where/field-kinds.ts';
import { parseConditions } from '../../src/search/where/parse.ts';
import { findInputOf, splitWords } from '../../src/search/words.ts';
import { changeFields } from '../../src/store/fields/changes.ts';
import { readIndex } from '../../src/store/indexes.ts';
import { contextOf } from '../support/context.js';
import { storeFields } from '../support/fields.js';
import { storeIndex } from '../support/indexes.js';
import { storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

async function found(box, input, detail = 'paths') {
  const emit = (event) => assert.notEqual(event.type, 'problem', event.problem?.message);
  const context = contextOf(box, { emit });
  const entries = [];
  for await (const matches of (await find.run({ args: [], ...input }, context)).matches(detail)) {
    for (const before of ['', 'é:']) {
      assert.equal(
        matches.lines(before, '\n').toString(),
        matches.entries.map(({ path }) => `${before}${path}\n`).join(''),
      );
    }
    entries.push(...matches.entries);
  }
  return entries;
}

// The model knows nothing of the engine: each term has its text, and a plain function that says the same.
const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const valuesOf = (file, field) => [{ ...file, ...file.fields }[field] ?? []].flat();
const WORDS = ['Jazz', 'Acid Jazz', 'jazz', 'Blues', 'Björk', 'BJO\u0308RK', 'a,b', 'say "hi"', '日本', 'x'];
const quoted = (text) => `"${text.replaceAll('"', '\\"')}"`;
const some = (field, holds) => (file) => valuesOf(file, field).some(holds);
const word = fc.constantFrom(...WORDS, 'az', 'ö', 'z b');
const year = fc.integer({ min: 1950, max: 1960 });
const TERM = fc.oneof(
  fc
    .tuple(fc.constantFrom('genre', 'artist', 'title'), fc.boolean(), fc.array(word, { minLength: 1, maxLength: 2 }))
    .map(([field, exact, words]) => ({
      text: `${field}:${exact ? '=' : ''}${words.map(quoted)}`,
      holds: some(field, (value) =>
        words.some((w) => (exact ? plain(value) === plain(w) : plain(value).includes(plain(w)))),
      ),
    })),
  fc.tuple(year, fc.nat(6)).map(([from, more]) => ({
    text: `year:${from}..${from + more}`,
    holds: some('year', (value) => value >= from && value <= from + more),
  })),
  fc.constantFrom(
    { text: 'year:1951,1958..', holds: some('year', (value) => value === 1951 || value >= 1958) },
    { text: 'duration:..3m', holds: some('duration', (value) => value <= 180) },
    { text: 'taken:2019-07', holds: some('taken', (value) => value.startsWith('2019-07')) },
    { text: 'taken:2019-07-31..2020', holds: some('taken', (value) => value >= '2019-07-31' && value < '2021') },
    { text: 'artist:*', holds: some('artist', () => true) },
    { text: 'camera:x', holds: () => false },
    { text: 'ext:FLAC', holds: ({ path }) => path.endsWith('.flac') },
    { text: 'size:1k..', holds: ({ size }) => size >= 1024, needsSize: true },
  ),
);
const CONDITION = fc
  .tuple(TERM, fc.nat(3))
  .map(([term, die]) => (die ? term : { ...term, text: `-${term.text}`, holds: (file) => !term.holds(file) }));
const words = fc.uniqueArray(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 2 });
const FIELDS = fc.record(
  {
    title: fc.constantFrom(...WORDS),
    artist: words,
    genre: words,
    year,
    duration: fc.constantFrom(1.5, 180, 180.001, 900),
    taken: fc.constantFrom('2019-06-30T23:59:59', '2019-07-01T00:00:00', '2019-07-31T23:59:59', '2021-01-01T00:00:00'),
  },
  { requiredKeys: ['title'] },
);
const QUERY = fc.record({
  conditions: fc.array(CONDITION, { minLength: 1, maxLength: 3 }),
  args: fc.constantFrom([], [], ['1'], ['é/.*2\\.']),
  exclude: fc.constantFrom([], [], ['d3']),
  folder: fc.constantFrom('', '', 'd1'),
  sort: fc.constantFrom(undefined, undefined, 'year-', 'title,duration-'),
  limit: fc.constantFrom(undefined, 1, 70),
  detail: fc.constantFrom('paths', 'recorded'),
});

function filesOf(count, seed) {
  return fc.sample(FIELDS, { seed, numRuns: count }).map((fields, at) => ({
    path: `d${at % 12}/${at % 5 ? 'é' : 'e e'}/${at}.${at % 3 ? 'mp3' : 'flac'}`,
    type: 'file',
    size: (at * 7) % 2000,
    mtime: 5,
    fields: at % 9 ? { ...fields } : undefined,
  }));
}

function byModel(sort) {
  const keys = (sort?.split(',') ?? []).map((key) => [key.replace('-', ''), key.endsWith('-') ? -1 : 1]);
  return (a, b) => {
    for (const [field, direction] of keys) {
      const [x, y] = [a, b].map((file) => valuesOf(file, field).map((v) => (typeof v === 'string' ? plain(v) : v))[0]);
      if (x === y) continue;
      if (x === undefined || y === undefined) return x === undefined ? 1 : -1;
      return (x < y ? -1 : 1) * direction;
    }
    return comparePaths(a.path, b.path);
  };
}

async function agreesWithModel(box, name, files, { seed, numRuns, root = '' }) {
  const property = fc.asyncProperty(QUERY, async ({ conditions, args, exclude, folder, sort, limit, detail }) => {
    // These databases have no real files to take sizes from.
    fc.pre(root === '' || !conditions.some(({ needsSize }) => needsSize));
    const wanted = files
      .filter((file) => conditions.every(({ holds }) => holds(file)))
      .filter(({ path }) => args.every((arg) => new RegExp(arg).test(path)) && !exclude.some((e) => path.includes(e)))
      .filter(({ path }) => !folder || path.startsWith(`${root}${folder}/`))
      .sort(byModel(sort))
      .slice(0, limit);
    const where = conditions.map(({ text }) => text).join(' ');
    const input = {
      args,
      exclude,
      where,
      sort,
      limit,
      type: ['file'],
      in: [folder ? `${name}:${root}${folder}` : name],
    };
    const shown = ({ path, size, fields }) => (detail === 'paths' ? path : [path, root || size, fields]);
    assert.deepEqual((await found(box, input, detail)).map(shown), wanted.map(shown));
  });
  await fc.assert(property, { seed, numRuns });
}

test(
  'a catalog gives what a plain filter gives, with its fields in step or of another scan',
  async (box) => {
    const files = filesOf(700, 1);
    await storeFields(await storeCatalog(box, 'disk', files), files);
    await agreesWithModel(box, 'disk', files, { seed: 1, numRuns: 60 });

    const edited = files.slice(100).map((file, at) => (at % 4 ? file : { ...file, mtime: 6, fields: undefined }));
    const index = await storeCatalog(box, 'disk', edited);
    await agreesWithModel(box, 'disk', edited, { seed: 2, numRuns: 20 });

    // As after `undo`: the store follows the later scan, and the earlier one is current again.
    await storeFields(index, edited);
    await storeCatalog(box, 'disk', files);
    await agreesWithModel(box, 'disk', files, { seed: 3, numRuns: 20 });
  },
  { timeout: 300_000 },
);

test(
  'a database gives what a plain filter gives, over several groups and with changed tags',
  async (box) => {
    const files = filesOf(8500, 2).map((file) => ({ ...file, path: `/${file.path}` }));
    const paths = [...files.map(({ path }) => path), '/d1'];
    const folders = new Set(paths.flatMap((path) => [path.replace(/\/[^/]+$/, ''), path.replace(/(?<=.)\/.*/, '')]));
    const entries = [...[...folders].filter(Boolean).map((path) => ({ path, type: 'dir' })), ...paths.slice(0, -1)];
    await storeIndex(box, 'Database', 'music', entries);
    const index = readIndex(box.paths, { kind: 'Database', name: 'music' });
    await storeFields(index, files);
    await agreesWithModel(box, 'music', files, { seed: 4, numRuns: 8, root: '/' });

    const retagged = files.filter((_, at) => at % 50 === 0);
    for (const file of files) if (file.path.startsWith('/d2/')) file.fields = undefined;
    for (const [at, { fields }] of filesOf(retagged.length, 3).entries()) retagged[at].fields = fields;
    changeFields(index.folder, { remove: ['/d2'], put: retagged });
    await agreesWithModel(box, 'music', files, { seed: 5, numRuns: 12, root: '/' });
  },
  { timeout: 300_000 },
);

test('a sort gives the same in memory, through a file, and when only the best are kept', async (box) => {
  const files = filesOf(3000, 4).map((file, at) => ({ ...file, path: `${file.path}\udce9`, mtime: (at % 7) - 3 }));
  const indexes = [{ name: 'a' }, { name: 'b' }];
  async function order(sort, options) {
    const batches = indexes.map((index, half) => matchesOf(index, files.slice(half * 1500, (half + 1) * 1500)));
    const all = [];
    for await (const { index, entries } of sorted(batches, {
      keys: parseSort(sort, ''),
      scratch: box.dir,
      ...options,
    })) {
      all.push(...entries.map(({ path }) => `${index.name}:${path}`));
    }
    return all;
  }
  for (const sort of ['genre-,duration', 'modified,title', 'modified-,path-', 'taken,name-']) {
    const inMemory = await order(sort, { limit: Infinity });
    assert.equal(inMemory.length, 3000);
    assert.deepEqual(await order(sort, { limit: Infinity, mostHeld: 200 }), inMemory);
    assert.deepEqual(await order(sort, { limit: 20 }), inMemory.slice(0, 20));
  }
  assert.ok(!fs.readdirSync(box.dir).some((name) => name.endsWith('.tmp')));
});

test('values are read as people type them', () => {
  const now = new Date(2024, 4, 10).getTime();
  const local = (...parts) => new Date(...parts).getTime();
  const cases = [
    ['size:700M', [700.4 * 2 ** 20, 699.5 * 2 ** 20], [700.5 * 2 ** 20]],
    ['size:..1.5GiB', [1.5 * 2 ** 30, 0], [1.5 * 2 ** 30 + 1]],
    ['size:0', [0], [1]],
    ['duration:3:30', [210.2], [211]],
    ['duration:90..1h30m', [90, 5400], [89.9, 5401]],
    ['bitrate:320', [320_000], [256_000]],
    ['bitrate:..128k', [128_000], [128_001]],
    ['modified:2024-02', [local(2024, 1, 1), local(2024, 1, 29, 23, 59, 59)], [local(2024, 2, 1)]],
    ['modified:..2023-12-31', [local(2023, 11, 31, 23)], [local(2024, 0, 1)]],
    ['modified:7d', [local(2024, 4, 4)], [local(2024, 4, 2)]],
    ['modified:..1y', [local(2020, 1)], [local(2024, 1)]],
    ['taken:"2019-07-14 10:22"', ['2019-07-14T10:22:59'], ['2019-07-14T10:23:00']],
    ['taken:1y', ['2024-01-01T00:00:00'], ['2022-01-01T00:00:00']],
    ['hash:AB', ['abcd'], ['cdab']],
    ['ext:.C', ['c'], ['flac']],
    ["artist:'miles davis',“bill evans”", ['Miles Davis Quintet', 'Bill Evans'], ['Miles']],
    ["title:'round", ['’Round Midnight'], ['Round']],
    ['Album-Artist:=strasse,a..b', ['Straße', 'a..b'], ['Straßen', 'a..bc']],
    ['title:"*"', ['a*'], ['a']],
  ];
  for (const [text, fitting, others] of cases) {
    const [{ choices }] = parseConditions(text, { source: '', now });
    assert.deepEqual(
      [...fitting, ...others].filter((value) => anyFits(choices, value)),
      fitting,
      text,
    );
  }
});

test('a mistake is pointed at, with a remedy', () => {
  const cases = [
    ['year:1 -genra:jazz', 'genra', /Did you mean "genre"/],
    ['zzzzzzzz:1', 'zzzzzzzz', /The fields are size, /],
    ['artist:miles davis', 'davis', /in quotes/],
    ['jazz', 'jazz', /is a pattern/],
    ['year>1990', 'year>1990', /range/],
    ['year:>1990', '>1990', /1990\.\./],
    ['year:1955-1965', '1955-1965', /1955\.\.1965/],
    ['year:1965..1955', '1965..1955', /Did you mean 1955\.\.1965/],
    ['year:1,..', '..', /a number/],
    ['taken:2019-02-30', '2019-02-30', /a date/],
    ['size:1X..', '1X..', /a size/],
    ['genre: jazz', ' ', /no space/],
    ['genre:a or genre:b', 'or', /jazz,blues/],
    ['title:="so what', '"', /at the end/],
    ['title:"a"b', 'b', /Inside quotes/],
  ];
  for (const [text, marked, remedy] of cases) {
    assert.throws(
      () => parseConditions(text, { source: '--where' }),
      (error) => {
        const { column, length, excerpt } = error.position;
        assert.equal(excerpt.slice(column - 1, column - 1 + length), marked, text);
        assert.match(error.remedy, remedy, text);
        return true;
      },
    );
  }
  const junk = fc.array(fc.constantFrom(...'year: title: taken: size: " \' = , .. - 1 7d \\ “'.split(' '), ' '));
  const onlyClearErrors = (parts) => {
    try {
      parseConditions(splitWords(parts.join(''), isBuiltIn).where, { source: '' });
      parseConditions(parts.join(''), { source: '' });
    } catch (error) {
      assert.equal(error.code, 'bad-input');
    }
  };
  fc.assert(fc.property(junk, onlyClearErrors), { seed: 1, numRuns: 2000 });
});

test('a line is split into patterns and conditions', () => {
  const line = 'live artist:"miles davis",evans -bootleg c++ note:1 -year:1959 type:audio in:a:b sort:year- "let it"';
  const { where, ...rest } = findInputOf(splitWords(line, isBuiltIn));
  const args = ['live', 'c\\+\\+', 'note:1', 'let it'];
  assert.deepEqual(rest, { args, exclude: ['bootleg'], type: ['audio'], in: ['a:b'], sort: 'year-' });
  assert.equal(where.trim().replace(/ {2,}/, ' '), 'artist:"miles davis",evans -year:1959');
  assert.equal(where.indexOf('-year'), line.indexOf('-year'));
  assert.deepEqual(findInputOf(splitWords('-live year:1959')).args, ['-live', 'year:1959']);
});

test.run();
