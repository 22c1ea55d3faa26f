import fs from 'node:fs';
import { digest } from '../../src/base/digest.ts';
import { readIndex, writeIndex } from '../../src/store/indexes.ts';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

async function found(box, index) {
  const { stdout } = await box.alcove(['find', '--in', index, 'txt$']);
  return stdout.match(/[^/:\n]+$/gm).sort();
}

test('ignore takes paths from ~, / and ./, in either Unicode form, and each holds only in its root', async (box) => {
  for (const folder of ['one', 'two', 'three', 'four', 'top', 'Cafe\u0301/Privé'])
    box.write(`home/Docs/${folder}/no.txt`);
  box.write('home/Docs/sub/top/kept.txt');
  box.write('home/Music/one/song.txt');
  const ignore = [
    '~/Docs/one',
    box.path('home/Docs/two/'),
    './three',
    '../home/Docs/four',
    '/top',
    '~/Docs/Café/Prive\u0301',
  ];
  box.declare('Database', 'd', { dirs: ['~/Docs', '~/Music'], ignore });
  box.declare('Catalog', 'c', { source: '~/Docs', ignore });
  assert.equal((await box.alcove(['apply'])).stderr, '');
  assert.deepEqual([await found(box, 'd'), await found(box, 'c')], [['kept.txt', 'song.txt'], ['kept.txt']]);
});

test('an index that was built while such a rule did nothing is scanned again, and no other is', async (box) => {
  for (const file of ['private/diary.txt', 'a.txt', 'b.txt', 'c.txt']) box.write(`home/Docs/${file}`);
  const declare = (name, ignore) => {
    box.declare('Database', `d-${name}`, { dirs: ['~/Docs'], ignore });
    box.declare('Catalog', `c-${name}`, { source: name === 'path' ? '~/Docs' : '~/Docs/private', ignore });
  };
  const rules = { path: ['~/Docs/private'], plain: ['/cache', '*.tmp'] };
  for (const name of Object.keys(rules)) declare(name, []);
  await box.alcove(['apply']);
  // Each index now holds everything. It gets the hash that Alcove 0.1.0 stored for these rules.
  const flags = {
    ignoreHidden: false,
    ignoreSymlinks: false,
    followSymlinks: false,
    gitignore: false,
    oneFileSystem: false,
  };
  for (const [name, ignore] of Object.entries(rules)) {
    declare(name, ignore);
    for (const [ref, shape] of [
      [
        { kind: 'Database', name: `d-${name}` },
        { dirs: [box.path('home/Docs')], skip: 'none', ...flags, ignore },
      ],
      [
        { kind: 'Catalog', name: `c-${name}` },
        { hash: 'none', archives: false, ignore },
      ],
    ]) {
      const index = readIndex(box.paths, ref);
      writeIndex({ ...index, checked: undefined, scans: [{ ...index.scans[0], rulesHash: digest(shape) }] });
    }
  }
  const { changes } = await box.json(['apply']);
  const scanned = changes.filter(({ action }) => ['index', 'scan'].includes(action)).map(({ name }) => name);
  assert.deepEqual(scanned.sort(), ['c-path', 'd-path']);
  for (const name of scanned) assert.deepEqual(await found(box, name), ['a.txt', 'b.txt', 'c.txt']);
});

test('validate, plan, add and watch show a warning with its place, and JSON lists it', async (box) => {
  box.write(
    'manifests/a.yaml',
    'apiVersion: alcove/v1\nkind: FileType\nmetadata: {name: raw}\nspec:\n  extensions: cr2, nef\n',
  );
  const shown = /a\.yaml:5:15: warning: spec\.extensions .*\n {2}5 \| {3}extensions: cr2, nef\n {4}\| {15}\^{8}\n/;
  // The second apply takes the file from the memo.
  for (const command of ['validate', 'plan', 'apply', 'apply']) {
    const { stdout, stderr } = await box.alcove([command, '--json']);
    assert.match(stderr, shown, command);
    const places = JSON.parse(stdout).warnings.map(({ file, line, column }) => [file, line, column]);
    assert.deepEqual(places, [[box.path('manifests/a.yaml'), 5, 15]], command);
  }
  assert.match((await box.alcove(['add', 'filetype', 'rom', 'nes sfc'])).stderr, /rom\.yaml:\d+:\d+: warning: /);
  const watch = box.start(process.execPath, [ALCOVE, 'watch']);
  await box.until(() => shown.test(watch.output().stderr));
  watch.kill();
  await watch.done;
  for (const file of ['a.yaml', 'rom.yaml']) fs.rmSync(box.path('manifests', file));
  assert.deepEqual(await box.json(['validate']), { resources: [], errors: [] });
});

test(
  'on a terminal, find names the flag that would have given a match',
  async (box) => {
    for (const name of ['Help! (1965)', 'Björk']) box.write(`home/Docs/${name}`);
    box.declare('Database', 'd', { dirs: ['~/Docs'] });
    await box.alcove(['apply']);
    const onTerminal = async (pattern) => {
      const env = { NODE: process.execPath, ALCOVE, PATTERN: pattern };
      return (await box.run('script', ['-qec', '"$NODE" "$ALCOVE" find "$PATTERN"', '/dev/null'], { code: 1, env }))
        .stdout;
    };
    assert.match(await onTerminal('Help! (1965)'), /with -F /);
    assert.match(await onTerminal('bjork'), /with --ignore-accents /);
    assert.equal((await box.alcove(['find', 'bjork'], { code: 1 })).stderr, '');
  },
  { skip: without.programs('script') },
);

test("a playlist's query can ignore spelling", async (box) => {
  box.write('home/Docs/Straße.txt');
  box.declare('Database', 'd', { dirs: ['~/Docs'] });
  await box.alcove(['apply']);
  box.declare(
    'Playlist',
    'p',
    { mount: '~/p', query: { patterns: ['strasse'], ignoreAccents: true } },
    { suspend: true },
  );
  await box.alcove(['apply']);
  await box.alcove(['export', 'p', '-o', 'p.m3u']);
  assert.match(fs.readFileSync(box.path('p.m3u'), 'utf8'), /Docs\/Straße\.txt/);
});

test.run();
