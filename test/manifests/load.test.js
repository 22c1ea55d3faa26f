import fs from 'node:fs';
import fc from 'fast-check';
import { positionText } from '../../src/base/error.ts';
import { readDeclared } from '../../src/reconciler/desired/declare.ts';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const HEAD = 'apiVersion: alcove/v1\n';
const DATABASE = `${HEAD}kind: Database\nmetadata:\n  name: café\nspec:\n  dirs: [~/Music, docs] # “mine”\n`;

function load(box, files) {
  for (const [name, text] of Object.entries(files)) box.write(`manifests/${name}`, text);
  const { declared, problems } = readDeclared(box.paths, box.path('manifests'));
  const lines = problems.map(({ position, message, remedy }) =>
    [`${positionText(position).replace(`${box.path('manifests')}/`, '')} ${message}`, remedy]
      .filter(Boolean)
      .join(' | '),
  );
  return { resources: declared.resources, lines };
}

test('defaults are filled in, and paths start from the manifest and the home folder', (box) => {
  const [resource] = load(box, { 'sub/a.yml': DATABASE }).resources;
  assert.deepEqual(resource.spec.dirs, [box.path('home/Music'), box.path('manifests/sub/docs')]);
  assert.deepEqual([resource.spec.refresh, resource.spec.skip, resource.suspend], ['1d', 'none', false]);
});

test('a number where text is meant stays as typed, and one value stands for a list', (box) => {
  const text = `${HEAD}kind: Database\nmetadata: { name: 007, description: 1.50 }\nspec: { dirs: ~, ignore: 1e3, gitignore: yes }`;
  const [{ name, description, spec }] = load(box, { 'a.yaml': text }).resources;
  assert.deepEqual(
    [name, description, spec.dirs, spec.ignore, spec.gitignore],
    ['007', '1.50', [box.path('home')], ['1e3'], true],
  );
});

test('a manifest means the same however it was saved', (box) => {
  const crlf = DATABASE.replaceAll('\n', '\r\n');
  const forms = [
    `\ufeff${DATABASE}`,
    crlf,
    DATABASE.replaceAll('\n', '\r'),
    Buffer.from(`\ufeff${crlf}`, 'utf16le'),
    Buffer.from(`\ufeff${crlf}`, 'utf16le').swap16(),
    Buffer.from(crlf, 'utf16le'),
    Buffer.from(crlf.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
    `---\n${DATABASE}---\n# nothing more\n`,
  ];
  const clean = load(box, { 'a.yaml': DATABASE });
  assert.equal(clean.resources[0].name, 'café');
  for (const form of forms) assert.deepEqual(load(box, { 'a.yaml': form }), clean);
});

test('hidden and temporary files are skipped, and a linked folder is read once', (box) => {
  box.write('manifests/sub/a.yaml', DATABASE);
  fs.symlinkSync('..', box.path('manifests/sub/loop'));
  const { resources, lines } = load(box, {
    '.x.yaml': '{',
    '#x.yaml': '{',
    'x.yaml~': '{',
    '.git/x.yaml': '{',
    'x.txt': '{',
  });
  assert.deepEqual([resources.length, lines], [1, []]);
});

test('every mistake is reported at once, with its place and the near spelling', (box) => {
  const { lines } = load(box, {
    'a.yaml': `${HEAD}kind: Database\nmetadata:\n  name: a/b\nspec:\n  dris: [x]\n  skip: dir\n  refresh: manaul\n  gitignore: maybe\n`,
    'b.yaml': `${HEAD}kind: Playlst\nmetadata: { name: b }\n---\n${HEAD}kind: Playlist\nmetadata: { name: c }\nmount: x\n`,
    'c.yaml': `${HEAD}kind: FileType\nmetadata:\n\tname: c\n`,
    'd.yaml': `${HEAD}kind: FileType\nmetadata: { name: d }\nspec: {}\n`,
  });
  assert.deepEqual(lines, [
    'a.yaml:4:9 metadata.name must be printable text without / or :',
    'a.yaml:6:3 unknown key "dris" in spec | Did you mean "dirs"?',
    'a.yaml:7:9 spec.skip must be one of none, dirs, files; not "dir" | Did you mean "dirs"?',
    'a.yaml:8:12 spec.refresh must be live or manual or a duration such as 90s, 30m or 1d; not "manaul" | Did you mean "manual"?',
    'a.yaml:9:14 spec.gitignore must be true or false; not "maybe"',
    'b.yaml:2:7 unknown kind "Playlst" | Did you mean "Playlist"?',
    'b.yaml:5:1 spec needs "mount"',
    'b.yaml:8:1 unknown key "mount" | Indent it under spec.',
    'c.yaml:4:1 Tabs are not allowed as indentation | Indent with spaces.',
    'd.yaml:4:1 spec needs exactly one of extensions and pattern',
  ]);
});

test('text that YAML would take for something else is pointed at', (box) => {
  const spec = (ignore) =>
    `${HEAD}kind: Database\nmetadata: { name: a }\nspec:\n  dirs: x\n  ignore:\n    - ${ignore}\n`;
  assert.match(load(box, { 'a.yaml': spec('*.tmp') }).lines[0], /^a.yaml:7:7 no anchor .* quotes: "\*.tmp"/);
  assert.match(load(box, { 'a.yaml': spec('!keep') }).lines[0], /^a.yaml:7:\d+ !keep reads as a YAML tag/);
  assert.match(load(box, { 'a.yaml': DATABASE.replace(': ', ':\u00a0') }).lines[0], /no-break space/);
  assert.match(
    load(box, { 'a.yaml': DATABASE + DATABASE }).lines[0],
    /^a.yaml:7:1 "apiVersion" is given twice \| Put a line of ---/,
  );
});

test('hosts picks by wildcard, and only then must names be unique', (box) => {
  const on = (hosts, dirs) => manifest('Database', 'home', { dirs }, { hosts });
  const apart = load(box, { 'a.yaml': on(['laptop-*'], '/a'), 'b.yaml': on('D?SK', '/b') });
  assert.deepEqual([apart.lines, apart.resources.map(({ spec }) => spec.dirs)], [[], [['/b']]]);
  assert.match(
    load(box, { 'a.yaml': on('*', '/a') }).lines[0],
    /^b.yaml:4:9 Database\/home is already declared at .*a.yaml:4:9/,
  );
});

test('mistakes across resources are found: one point twice, a nested point, an unknown index, a bad regex', (box) => {
  const { lines } = load(box, {
    'a.yaml': manifest('Playlist', 'a', { mount: '/m/x', query: { in: 'muzic' } }),
    'b.yaml': manifest('Playlist', 'b', { mount: '/m/x/' }),
    'c.yaml': manifest('Playlist', 'c', { mount: '/m/x/y' }),
    'd.yaml': manifest('Playlist', 'd', { mount: '/m/x-y' }),
    'e.yaml': manifest('Database', 'music', { dirs: '/m' }),
    'f.yaml': manifest('FileType', 'raw', { pattern: '(' }),
  });
  assert.deepEqual(
    lines.map((line) => line[0]),
    ['a', 'b', 'c', 'f'],
  );
  assert.match(lines[0], /no database or catalog is named "muzic".*Did you mean "music"/);
  assert.match(lines[1], /is already the mount point of Playlist\/a/);
  assert.match(lines[2], /lies inside the mount point of Playlist\/a/);
});

test('anchors and merge keys work', (box) => {
  const text = `${HEAD}kind: Database\nmetadata: { name: &n music }\nspec:\n  <<: { skip: dirs, dirs: /a }\n  skip: files\n  ignore: *n\n`;
  const [{ spec }] = load(box, { 'a.yaml': text }).resources;
  assert.deepEqual([spec.dirs, spec.skip, spec.ignore], [['/a'], 'files', ['music']]);
});

test('input past the limits is refused', (box) => {
  const levels = Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}, *a${at}]`);
  assert.match(
    load(box, { 'a.yaml': `a0: &a0 laugh\n${levels.join('\n')}` }).lines[0],
    /aliases expand to more than 4 MiB/,
  );
  assert.match(
    load(box, { 'a.yaml': '#'.repeat(4 * 1024 * 1024 + 1) }).lines[0],
    /^a.yaml a manifest may be at most 4 MiB/,
  );
  assert.match(load(box, { 'a.yaml': '---\na: b\n'.repeat(10_001) }).lines[0], /more than 10,000 resources/);
  assert.equal(load(box, { 'a.yaml': '['.repeat(100_000) }).lines.length, 1);
});

test('a damaged manifest gives placed errors, and never a crash', (box) => {
  const whole =
    DATABASE +
    `---\n${manifest('Playlist', 'p', { mount: { path: 'm' }, query: { in: ['café'], limit: 5 }, rewrite: { 'D:': '/x' } })}`;
  const junk = fc.constantFrom(...':-[]{}&*!|>"\'#%@`?\n\t \0', '<<: ', '__proto__: ', '---\n', 'null', '\ud800');
  const cuts = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(6), junk), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(cuts, (edits) => {
      box.write(
        'manifests/a.yaml',
        edits.reduce((text, [at, length, put]) => text.slice(0, at) + put + text.slice(at + length), whole),
      );
      const { problems } = readDeclared(box.paths, box.path('manifests'));
      assert.deepEqual(
        problems.filter(({ code, position }) => code !== 'bad-input' || !position.line),
        [],
      );
    }),
    { seed: 7, numRuns: 1500 },
  );
});

test.run();
