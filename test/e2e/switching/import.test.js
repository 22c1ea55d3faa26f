import fs from 'node:fs';
import { parse } from 'yaml';
import { readCatalogFile } from '../../../src/formats/catcli/read.ts';
import { valuesOf } from '../../../src/store/facets/read.ts';
import { listIndexes } from '../../../src/store/indexes.ts';
import { entriesOf } from '../../support/catalogs.js';
import { recentsOf } from '../../support/facets.js';
import { dyingAt, KILLS_TIMEOUT, stepNumbers, tryKills } from '../../support/kills.js';
import { catcli, linesAs, lolcateConfig, lz4Frame, MD5, peekStore, stateOf } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

const { file, dir, arc, storage, text } = catcli;
const MANIFESTS = 'home/.config/alcove/manifests';
const CATALOG = text(
  storage('dvd', [dir('d', file('x\udce9', 7, { md5: MD5 })), file('a.zip', 9, { children: [arc('in')] })], {
    attr: 'blue',
  }),
  storage('dvd', [file('other')]),
  storage('a/b: c', [file('other')]),
);
const PEEK = peekStore({
  'fav/NES': ['A.nes'],
  'has/NES/[ ] Favorite/Updated!': ['A.nes'],
  'has/NES/Year/1985': ['A.nes', 'B.nes'],
  'rec/NES': ['kabbjjppB.nes', 'ppppppnfA.nes'],
});

const manifestIn = (box, name) => parse(fs.readFileSync(box.path(MANIFESTS, `${name}.yaml`), 'utf8'));
const stored = (box) =>
  listIndexes(box.paths, assert.fail).flatMap(({ name, scans }) => scans.map(({ entries }) => [name, entries]));
const found = async (box, ...args) => (await box.alcove(['find', ...args])).stdout.split('\n').slice(0, -1);

/** Runs an import twice. The first run touches none of `original`, and the second nothing at all. */
async function importTwice(box, args, original) {
  const before = stateOf(box.path(original));
  const first = await box.alcove(['import', ...args]);
  const state = () => [stateOf(box.path('data')), stateOf(box.path(MANIFESTS))];
  const after = state();
  assert.doesNotMatch((await box.alcove(['import', ...args])).stdout, /^[^=\n]/m);
  assert.deepEqual([stateOf(box.path(original)), state()], [before, after]);
  assert.deepEqual((await box.json(['plan'])).changes, []);
  return first;
}

test('a catcli catalog is found, and each storage becomes a catalog that goes out with the same entries', async (box) => {
  box.env.CATCLI_CATALOG_PATH = box.write('old/disks.json', CATALOG);
  const { stdout } = await importTwice(box, ['catcli'], 'old');
  assert.match(stdout, /Catalog\/dvd {2}2 files \(16B\), 1 folder, 1 archive member, 1 md5 hash/);
  assert.deepEqual(stored(box), [
    ['a_b_ c', 1],
    ['dvd', 3],
    ['dvd-2', 1],
  ]);
  const { metadata, spec } = manifestIn(box, 'dvd');
  assert.deepEqual([metadata.description, spec], ['blue', { hash: 'md5', archives: true }]);
  await box.alcove(['export', 'dvd', '--format', 'catcli', '-o', 'out.catalog']);
  const entriesIn = async (path) => [...(await readCatalogFile(box.path(path))).storages[0].entries()].flat();
  assert.deepEqual(await entriesIn('out.catalog'), await entriesIn('old/disks.json'));
});

test('an import never overwrites another catalog of the same name, and knows one that was renamed', async (box) => {
  box.write('disk/mine');
  box.declare('Catalog', 'dvd', { source: box.path('disk') });
  await box.alcove(['apply']);
  box.write('catcli.catalog', text(storage('dvd', [file('theirs')])));
  await box.alcove(['import', 'catcli']);
  assert.deepEqual(await found(box, '.'), ['dvd:mine', 'dvd-2:theirs']);
  await box.alcove(['rename', 'dvd-2', 'attic']);
  assert.match((await box.alcove(['import', 'catcli'])).stdout, /^= Catalog\/attic/);
});

test('a storage that has changed since becomes the next scan of its catalog; another disk does not', async (box) => {
  const bring = (path, ...storages) => box.alcove(['import', 'catcli', box.write(path, text(...storages))]);
  await bring('a.catalog', storage('dvd', [file('old')], { attr: 'blue' }));
  await bring('a.catalog', storage('dvd', [file('new'), file('newer')], { ts: 1700000001 }));
  assert.deepEqual((await box.json(['plan'])).changes, []);
  await box.alcove(['apply']);
  assert.deepEqual(stored(box), [
    ['dvd', 2],
    ['dvd', 1],
  ]);
  await bring('b.catalog', storage('dvd', [file('elsewhere')], { ts: 1700000002 }));
  await bring('a.catalog', storage('dvd', [file('larger')], { ts: 1700000003, total: 80 }));
  assert.deepEqual(await found(box, '.'), ['dvd:new', 'dvd:newer', 'dvd-2:elsewhere', 'dvd-3:larger']);
  await box.alcove(['undo', 'dvd']);
  assert.deepEqual(await found(box, 'old'), ['dvd:old']);
});

test('-f may name a single file, new or not', async (box) => {
  await box.alcove(['import', 'catcli', box.write('in.catalog', CATALOG), '-f', 'all.yaml']);
  await box.alcove(['import', 'peek', box.write('data.mdb', PEEK), '-f', 'all.yaml']);
  assert.equal(fs.readFileSync(box.path('all.yaml'), 'utf8').match(/^kind:/gm).length, 4);
  await box.alcove(['validate', '-f', 'all.yaml']);
});

test('a CatalogFS index comes over with its hashes and links; a stray file needs --force', async (box) => {
  box.write('cd/a/new', `CatalogFS=3\nsize=5000000000\nmtime=-5\nsha256=${MD5}${MD5}\n`);
  box.write('cd/old', 'CatalogFS.File.1\nsize: 3\nname: old\0\n');
  fs.symlinkSync('a/new', box.path('cd/link'));
  await importTwice(box, ['catalogfs', 'cd'], 'cd');
  const entries = (await entriesOf(box, 'cd')).filter(({ type }) => type !== 'dir');
  assert.deepEqual(
    entries.map(({ path, size, hash, target }) => [path, size, hash ?? target]),
    [
      ['a/new', 5e9, MD5 + MD5],
      ['link', 5, 'a/new'],
      ['old', 3, undefined],
    ],
  );
  box.write('cd/Thumbs.db', 'junk');
  await box.alcove(['import', 'catalogfs', 'cd'], { code: 1 });
  assert.match((await box.alcove(['import', 'catalogfs', 'cd', '--force'])).stderr, /Thumbs.db/);
  assert.deepEqual(stored(box), [
    ['cd', 5],
    ['cd', 4],
  ]);
});

test("Peek's store is found on the card, and its mistaken records are left out", async (box) => {
  box.write('mister/media/fat/peek/data/data.mdb', PEEK);
  const { stdout, stderr } = await importTwice(box, ['peek'], 'mister');
  assert.match(stdout, /NES {2}1 favourite, 2 recent plays, 2 facet records/);
  assert.match(stderr, /left out 1 record/);
  assert.deepEqual([valuesOf(box.paths, 'fav/NES'), recentsOf(box.paths, 'NES')], [['A.nes'], ['B.nes', 'A.nes']]);
  assert.deepEqual(manifestIn(box, 'cores').spec, { core: '*' });
});

test("lolcate's databases, ignore rules and types keep their meaning", async (box) => {
  for (const name of ['a.RAW', 'b.tmp', '.c', 'cache/x', 'sub/cache/y', 'sub/z']) box.write(`home/t/${name}`);
  box.write('home/t/sub/.ignore', 'z');
  box.write('home/t/sub/.gitignore', 'y');
  lolcateConfig(box, 'default', ['~/t'], {
    skip: 'Dirs',
    ignore_hidden: true,
    ignores: `*.tmp\n${box.path('home/t/cache')}\nsub/cache\n`,
  });
  lolcateConfig(box, 'blank', []);
  box.write('home/.config/lolcate/config.toml', "[types]\nraw = '(?i)\\.raw$'\nbad = '('\n");
  const { stderr } = await importTwice(box, ['lolcate'], 'home/.config/lolcate');
  for (const left of [/"blank" is left out/, /"sub\/cache" is left out/, /"bad" is left out/])
    assert.match(stderr, left);
  assert.deepEqual(manifestIn(box, 'default').spec, {
    dirs: ['~/t'],
    skip: 'dirs',
    ignoreHidden: true,
    followSymlinks: true,
    ignoreFiles: ['.ignore'],
    ignore: ['*.tmp', '/cache'],
    refresh: 'manual',
  });
  assert.deepEqual(await found(box, '.'), [box.path('home/t/a.RAW'), box.path('home/t/sub/cache/y')]);
  assert.deepEqual(await found(box, '-t', 'raw'), [box.path('home/t/a.RAW')]);
  const again = async () => (await box.alcove(['import', 'lolcate'])).stderr;
  assert.doesNotMatch(await again(), /differs/);
  box.write('home/.config/lolcate/default/ignores', '*.RAW');
  assert.match(await again(), /Database\/default differs from lolcate's/);
});

test("lolcate's index of disks that are away comes over, and outlasts an update", async (box) => {
  const [here, gone, unplugged] = [box.mkdir('here'), box.path('gone'), box.mkdir('unplugged')];
  box.write('here/new');
  lolcateConfig(box, 'default', [here, gone, unplugged]);
  const old = [`${gone}/d/f`, `${here}/old`, gone, here, `${gone}/d`, unplugged, `${unplugged}/g`];
  box.write('home/.local/share/lolcate/default/db.lz4', lz4Frame(`${old.join('\n')}\n`));
  await importTwice(box, ['lolcate'], 'home/.local');
  assert.deepEqual(await found(box, '.'), old.toSorted());
  await box.alcove(['update']);
  assert.deepEqual(await found(box, '.'), old.with(1, `${here}/new`).sort());
});

test('the alias and the import share one database, whichever comes first', async (box) => {
  box.write('t/one');
  lolcateConfig(box, 'default', [box.path('t')]);
  await box.alcove(['as', 'lolcate', '--update']);
  box.declare('FileType', 'raw', { extensions: 'nef' });
  await box.alcove(['apply']);
  assert.deepEqual(stored(box), [['default', 2]]);
  await box.alcove(['import', 'lolcate']);
  box.write('t/two');
  await box.alcove(['as', 'lolcate', '--update']);
  assert.deepEqual([stored(box), (await box.json(['plan'])).changes], [[['default', 3]], []]);
  fs.rmSync(box.path('home/.config/lolcate'), { recursive: true });
  assert.deepEqual(await linesAs(box, ['lolcate', 'two$']), [box.path('t/two')]);
});

test('a cut-off or foreign file is named with its cause, and nothing is imported', async (box) => {
  box.write('cut/a', 'CatalogFS=3\nsize=1\n');
  box.write('cut/b', 'CatalogFS=3\nsize=53');
  box.write('plain/notes.txt', 'hello\n');
  for (const name of ['a', 'b']) lolcateConfig(box, name, [box.dir]);
  box.write('home/.local/share/lolcate/a/db.lz4', lz4Frame(`${box.dir}\n`));
  box.write('home/.local/share/lolcate/b/db.lz4', lz4Frame(`${box.dir}\n`).subarray(0, 20));
  box.write('other/x/config.toml', '[package]\nname = "x"\n');
  const cases = [
    ['catcli', box.write('cut.catalog', CATALOG.slice(0, -200)), /cut.catalog: .*cut off/],
    ['catcli', box.write('package.json', '{"name":"x"}'), /package.json: .*not a catcli/],
    ['catcli', 'absent', /absent: no such file/],
    ['peek', box.write('cut.mdb', PEEK.subarray(0, 9000)), /cut.mdb: .*cut off/],
    ['peek', 'cut.catalog', /not an LMDB store/],
    ['catalogfs', 'cut', /cut\/b.*cut off/],
    ['catalogfs', 'plain', /notes.txt: .*not a CatalogFS index file/],
    ['lolcate', 'home/.config', /db.lz4: .*cut off/],
    ['lolcate', 'other', /"description" is missing/],
  ];
  for (const [tool, path, cause] of cases)
    assert.match((await box.alcove(['import', tool, path], { code: 1 })).stderr, cause);
  assert.deepEqual([stateOf(box.path('data')), stateOf(box.path(MANIFESTS))], [[], []]);
});

test(
  'an import that is killed as it writes each file leaves whole catalogs, and the next run finishes it',
  async (box) => {
    box.write('catcli.catalog', CATALOG);
    const whole = [
      ['a_b_ c', 1],
      ['dvd', 3],
      ['dvd-2', 1],
    ];
    async function dieAt(step) {
      for (const folder of ['data', MANIFESTS]) fs.rmSync(box.path(folder), { recursive: true, force: true });
      // Every file reaches its place by a rename, so dying before each in turn tries every state on the disk.
      const env = dyingAt(box, step, { within: /\.(json|db|yaml)$/ });
      await box.alcove(['import', 'catcli'], { env, code: 'any' });
      await box.until(() => box.processes().length === 0);
    }
    await dieAt(0);
    const steps = stepNumbers(box);
    assert.ok(steps.length >= 9, `${steps.length} steps`);
    await tryKills(box, 'a first import', steps, async (step) => {
      await dieAt(step);
      for (const [name, entries] of stored(box)) assert.equal(entries, new Map(whole).get(name));
      await box.alcove(['import', 'catcli']);
      assert.deepEqual(stored(box), whole);
      assert.equal(fs.readdirSync(box.path(MANIFESTS)).filter((name) => name.endsWith('.yaml')).length, 3);
    });
  },
  { timeout: KILLS_TIMEOUT },
);

test.run();
