import fc from 'fast-check';
import { rulesFor } from '../../src/manifests/ignore-paths.ts';
import { openMemo } from '../../src/manifests/memo.ts';
import { readDeclared } from '../../src/reconciler/desired/declare.ts';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

/** The spec starts on line 5. */
function read(box, kind, spec, { metadata = '{ name: a }', memo } = {}) {
  box.write('manifests/a.yaml', `apiVersion: alcove/v1\nkind: ${kind}\nmetadata: ${metadata}\nspec:\n${spec}\n`);
  return readDeclared(box.paths, box.path('manifests'), { memo });
}

const lineOf = ({ position, message }) => `${position.line}:${position.column} ${message}`;

test('a slip of YAML keeps its meaning, and gets a warning that points at it', (box) => {
  for (const [written, meaning, warning] of [
    ['ignore: |\n    private\n    *.tmp', ['private\n*.tmp\n'], /^6:11 spec.ignore is a block/],
    ['ignore: >-\n    private\n    *.tmp', ['private *.tmp'], /^6:11 spec.ignore is a block/],
    ['ignore:\n    - private\n     - "*.tmp"', ['private - "*.tmp"'], /^7:7 spec.ignore\[0\] runs on/],
    ['ignore:\n    private\n    cache', ['private cache'], /^7:5 spec.ignore runs on/],
    ['ignore: [\n    private\n    cache]', ['private cache'], /^7:5 spec.ignore\[0\] runs on/],
    ['ignore:\n    -private', ['-private'], /^7:5 .* dash included/],
    ['ignore: private, *.tmp', ['private, *.tmp'], /^6:11 .* the one value "private, \*.tmp"/],
    ['ignore: private *.tmp', ['private *.tmp'], /^6:11 .* the one value/],
    ['ignore: [a, 写真、動画]', ['a', '写真、動画'], /^6:15 .* the one value/],
    ['ignore: [“private”]', ['“private”'], /^6:12 .* curly quotes/],
    ['ignore: [‘private’]', ['‘private’'], /^6:12 .* curly quotes/],
    ['ignore: [~/Other/private]', ['~/Other/private'], /does not lie below .*Docs/],
    ['ignore: [~/Docs]', ['~/Docs'], /does not lie below/],
    ['ignore: [../private]', ['../private'], /does not lie below/],
    ['ignore: [$HOME/Docs/private]', ['$HOME/Docs/private'], /variable/],
    ["ignore: ['#recycle']", ['#recycle'], /comment/],
    ["ignore: ['*.{a,b}']", ['*.{a,b}'], /braces/],
    ["ignore: ['.*\\.tmp$']", ['.*\\.tmp$'], /regex/],
    ["ignore: ['old\\private']", ['old\\private'], /backslash/],
  ]) {
    const { problems, warnings, declared } = read(box, 'Database', `  dirs: ~/Docs\n  ${written}`);
    assert.deepEqual([problems, declared.resources[0].spec.ignore, warnings.length], [[], meaning, 1], written);
    assert.match(lineOf(warnings[0]), warning);
  }
});

test('every list field of every kind is looked at', (box) => {
  for (const [kind, spec, field, metadata] of [
    ['Catalog', '  tags: offsite, photos', 'spec.tags'],
    ['Catalog', '  source: { label: A }\n  ignore: [/media/me/A/private]', 'spec.ignore[0]'],
    ['Catalog', '  source: “~/d”', 'spec.source'],
    ['Catalog', '  keep: 1', 'metadata.hosts', '{ name: a, hosts: desk laptop }'],
    ['Database', '  dirs: ~/a, ~/b', 'spec.dirs'],
    ['Database', '  dirs: ~/a ~/b', 'spec.dirs'],
    ['Database', '  dirs: ~/a\n  ignoreFiles: [~/.ignore]', 'spec.ignoreFiles[0]'],
    ['FileType', '  extensions: cr2, nef', 'spec.extensions'],
    ['FileType', '  extensions: ["cr2 nef"]', 'spec.extensions[0]'],
    ['Playlist', '  mount: ~/m\n  files: a\n  sidecars: cover.jpg, back.jpg', 'spec.sidecars'],
    ...['Scans/*.jpg', '*.{jpg,png}', '*.[jJ]pg', '.lrc'].map((pattern) => [
      'Playlist',
      `  mount: ~/m\n  files: a\n  sidecars: ['* [front].jpg', .nomedia, '${pattern}']`,
      'spec.sidecars[2]',
    ]),
    ['Playlist', '  mount: ~/m\n  query:\n    patterns: live, flac', 'spec.query.patterns'],
    ['MisterCore', '  core: NES\n  ignore: a, b', 'spec.ignore'],
  ]) {
    const { problems, warnings } = read(box, kind, spec, { metadata });
    assert.deepEqual([problems, warnings.map(({ message }) => message.split(' ')[0])], [[], [field]], spec);
  }
});

test('what is meant as it is written gets no warning', (box) => {
  box.mkdir('home/Crosby, Stills');
  const long = `${'a long name '.repeat(12)}end`;
  for (const [kind, spec] of [
    ['Database', '  dirs: ~/Crosby, Stills'],
    ['Database', '  dirs:\n    - ~/Emerson, Lake'],
    [
      'Database',
      "  dirs: ~/a\n  ignore: ['a, b', '“Heroes”', /cache, '*~', '!keep', $RECYCLE.BIN/, '\\#x', Don’t, '# a note']",
    ],
    ['Database', '  dirs: ~/a\n  ignore: >-\n    one'],
    ['Catalog', '  source: /media/backup\n  ignore: [/home/me/.cache]'],
    ['Playlist', '  mount: ~/m\n  query:\n    patterns: a{1,2}'],
  ]) {
    const { problems, warnings } = read(box, kind, spec);
    assert.deepEqual([problems, warnings], [[], []], spec);
  }
  assert.deepEqual(read(box, 'Database', '  dirs: ~/Crosby, Stills').declared.resources[0].spec.dirs, [
    box.path('home/Crosby, Stills'),
  ]);
  box.write('manifests/a.yaml', manifest('Database', 'a', { dirs: [long], ignore: [long] }));
  assert.deepEqual(readDeclared(box.paths, box.path('manifests')).warnings, []);
});

test('the memo keeps warnings, and still looks whether a folder has appeared', (box) => {
  const memo = openMemo(box.paths);
  const spec = '  dirs: ~/Crosby, Stills\n  ignore: a, b';
  const first = read(box, 'Database', spec, { memo }).warnings.map(lineOf);
  memo.save();
  const again = () => read(box, 'Database', spec, { memo: openMemo(box.paths) }).warnings.map(lineOf);
  assert.equal(first.length, 2);
  assert.deepEqual(again(), first);
  box.mkdir('home/Crosby, Stills');
  assert.deepEqual(again(), first.slice(1));
});

test('a path among the ignore rules is followed by the rule that it means', () => {
  for (const [rule, ...added] of [
    ['~/Docs/private', '/private'],
    ['/home/me/Docs/a/b/', '/a/b/'],
    ['!./a//keep', '!/a/keep'],
    ['~/*/private', '/private'],
    ['~/**/cache', '/**/cache'],
    ['~/Docs/[old] mail', '/[old] mail', '/\\[old\\] mail'],
    ['Privé', 'Prive\u0301'],
    ['[éè]x'],
    ['/private'],
    ['/*/*/*/cache'],
    ['/home/me/Docs'],
    ['~/Docs2/private'],
  ]) {
    assert.deepEqual(rulesFor('/home/me/Docs', [rule], '/home/me'), [rule, ...added]);
  }
  assert.deepEqual(rulesFor('/', ['/var/cache', '~/x'], '/home/me'), ['/var/cache', '~/x', '/home/me/x']);
});

test('no way of writing a list crashes the check, and each warning has a place', (box) => {
  const piece = fc.constantFrom(...'ab,/~.!*#“”é\\[]{}|>\'" ', '- ', '\n    ', '\n    - ', '\n     - ', '**/');
  const isSound = (pieces) => {
    const { problems, warnings } = read(box, 'Catalog', `  source: ~/a\n  ignore: ${pieces.join('')}`);
    return problems.every(({ code }) => code === 'bad-input') && warnings.every(({ position }) => position.line >= 6);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 10 }), isSound), { seed: 3, numRuns: 300 });
});

test('an ordered map is refused by name', (box) => {
  const { problems } = read(box, 'Database', '  dirs: !!omap\n    - a: b');
  assert.match(lineOf(problems[0]), /^\d+:\d+ an ordered map/);
});

test.run();
