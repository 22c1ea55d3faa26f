// Files that the real tools wrote, against the figures that came with them.
import fs from 'node:fs';
import { join } from 'node:path';
import { readCatalogFile } from '../../../src/formats/catcli/read.ts';
import { entriesOf, headOf } from '../../support/catalogs.js';
import { recentsOf } from '../../support/facets.js';
import { SAMPLES, without } from '../../support/needs.js';
import { linesAs } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

const PEERS = join(SAMPLES, 'peers');
const options = { skip: without.samples(), timeout: 180_000 };
const README = {
  md5: '8ed3583520c77b23cb40db6166d421f6',
  sha256: 'a9ed2c46b6e72a28adfb894f45d097f1e8c9c48dd9b3068b9e86d8f78679abf2',
};

async function imported(box, name) {
  const entries = (await entriesOf(box, name)).filter(({ path }) => path !== '');
  const count = (type) => entries.filter((entry) => entry.type === type && !entry.member).length;
  const { size } = headOf(box, name).scans[0];
  const members = entries.filter((entry) => entry.member).length;
  return {
    figures: [count('file'), count('dir'), count('link'), members, size],
    at: (path) => entries.find((entry) => entry.path === path),
  };
}

test(
  'every catcli sample comes over with its figures, and goes out again with the same entries',
  async (box) => {
    for (const version of ['1.0', '0.9.6', '0.8.7', '0.4.6', '1.0-updated']) {
      const sample = join(PEERS, `catcli/catcli-${version}.catalog`);
      const [, name] = /Catalog\/(\S+)/.exec((await box.alcove(['import', 'catcli', sample])).stdout);
      const { figures, at } = await imported(box, name);
      assert.deepEqual(figures, [21, 11, 0, version === '1.0-updated' ? 0 : 7, 5368737942], version);
      assert.equal(at('README.txt').hash, version === '1.0' ? README.md5 : undefined);
      assert.equal(at('docs/moon.txt').mtime, version === '0.4.6' ? undefined : -14182940);
      assert.equal(at('odd/latin1-\udce9.txt').size, 10);
      assert.equal(headOf(box, name).description, version === '1.0-updated' ? '' : 'shelf-3, blue');
      await box.alcove(['export', name, '--format', 'catcli', '-o', `${version}.out`]);
      const entriesIn = async (file) => [...(await readCatalogFile(file)).storages[0].entries()].flat();
      assert.deepEqual(await entriesIn(box.path(`${version}.out`)), await entriesIn(sample), version);
    }
    await box.alcove(['import', 'catcli', join(PEERS, 'catcli/catcli-1.0-repeated.catalog')]);
    assert.deepEqual((await imported(box, 'disk')).figures, [2, 0, 0, 0, 3072]);
    assert.deepEqual((await imported(box, 'disk-2')).figures, [5, 2, 0, 0, 2131]);
    for (const csv of ['catcli/catcli-1.0.csv', 'catcli/catcli-0.9.6.csv', 'gocatcli/gocatcli.csv'])
      assert.match((await box.alcove(['import', 'catcli', join(PEERS, csv)], { code: 1 })).stderr, /CSV listing/);
  },
  options,
);

test(
  "catcli's CSV is the same, but for its inflated totals and the characters that it drops",
  async (box) => {
    const ours = await linesAs(box, [
      'catcli',
      'ls',
      '-r',
      '-s',
      '--format=csv-with-header',
      `--catalog=${PEERS}/catcli/catcli-1.0.catalog`,
    ]);
    const theirs = fs.readFileSync(join(PEERS, 'catcli/catcli-1.0.csv'), 'utf8').split('\n').slice(0, -1);
    const comparable = (lines) =>
      lines.map((line) => line.replace(/[^ -~]/g, '').replace(/(,"(dir|storage)","[^"]*",)"\d+"/, '$1')).sort();
    assert.deepEqual(comparable(ours), comparable(theirs));
    assert.ok(ours.some((line) => line.startsWith('"docs","dir","demo/docs","2131"')));
  },
  options,
);

test(
  'every gocatcli sample comes over with its figures',
  async (box) => {
    const expected = {
      'gocatcli.catalog': [21, 5368734888],
      'gocatcli.toml': [20, 5368734878],
      'gocatcli-invalid-utf8.toml': [21, 5368734888],
    };
    for (const [file, [files, size]] of Object.entries(expected)) {
      const [, name] = /Catalog\/(\S+)/.exec(
        (await box.alcove(['import', 'catcli', join(PEERS, 'gocatcli', file)])).stdout,
      );
      const { figures, at } = await imported(box, name);
      // The eighth member is the folder that the zip only implies.
      assert.deepEqual(figures, [files, 10, 0, 8, size], file);
      assert.equal(at('archives/bundle.zip/implied/b.txt').size, 7);
      assert.equal(at('README.txt').hash, file.endsWith('.catalog') ? README.md5 : undefined);
      assert.equal(Boolean(at('odd/latin1-\udce9.txt')), file.includes('invalid'));
    }
    assert.deepEqual([headOf(box, 'demo').tags, headOf(box, 'demo').description], [['blue'], 'shelf-3']);
  },
  options,
);

test(
  'every CatalogFS sample comes over with its figures',
  async (box) => {
    for (const tar of fs.readdirSync(join(PEERS, 'catalogfs')))
      await box.run('tar', ['-xpf', join(PEERS, 'catalogfs', tar)]);
    for (const name of ['index', 'index-d', 'legacy']) await box.alcove(['import', 'catalogfs', name]);
    for (const name of ['index', 'index-d']) {
      const { figures, at } = await imported(box, name);
      assert.deepEqual(figures, [18, 10, 3, 0, 5368734860]);
      assert.equal(at('README.txt').hash, README.sha256);
      assert.equal(at('video/big.mkv').hash, '7f06c62352aebd8125b2a1841e2b9e1ffcbed602f381c3dcb3200200e383d1d5');
    }
    const legacy = await imported(box, 'legacy');
    assert.deepEqual([legacy.figures, legacy.at('v2.txt').hash], [[3, 0, 0, 0, 5368709140], README.sha256]);
  },
  options,
);

test(
  "Peek's store comes over record for record, with its recents in order",
  async (box) => {
    await box.alcove(['import', 'peek', join(SAMPLES, 'mister/peek-armv7.mdb')]);
    const lines = (await box.alcove(['db', 'get'])).stdout.replace(/^Data: (.*?) --- /gm, '$1\t');
    assert.equal(lines, fs.readFileSync(join(SAMPLES, 'mister/peek-armv7.expected.tsv'), 'utf8'));
    assert.deepEqual(recentsOf(box.paths, 'NES'), ['One.nes', 'Two.nes']);
    assert.equal(recentsOf(box.paths, 'GAMEBOY')[0], 'Tetris (World) (Rev 1).gb');
  },
  options,
);

// prettier-ignore
const COUNTS = [
  [['readme'], 3], [['README'], 2], [['Readme'], 0], [['-i', 'Readme'], 3], [['img_'], 4], [['IMG_'], 2], [['docs', 'txt'], 3],
  [['ÉtÉ'], 1], [['noël'], 0], [['readme\\S'], 0], [['\\w{3}\\.ogg'], 1], [['[[:digit:]]{4}'], 5], [['-b', 'photos'], 2],
  [['-b', '^README'], 0], [['-b', 'txt$'], 5], [['--type', 'img'], 2], [['--type', 'anyimg'], 4], [['--type', 'audio,img'], 5],
  [['--type', 'nope'], 32],
];
const listing = (name) =>
  fs
    .readFileSync(join(PEERS, 'lolcate', name), 'utf8')
    .split('\n')
    .slice(0, -1)
    .sort();

test(
  "lolcate's index answers its queries with its counts, though the disk is gone",
  async (box) => {
    Object.assign(box.env, { XDG_CONFIG_HOME: box.path('config'), XDG_DATA_HOME: join(PEERS, 'lolcate/data') });
    await box.alcove(['import', 'lolcate', join(PEERS, 'lolcate/config')]);
    assert.deepEqual(
      (await box.alcove(['find', '--in', 'default'])).stdout.split('\n').slice(0, -1).sort(),
      listing('default.txt'),
    );
    assert.equal((await box.alcove(['find', '--in', 'default', '-c', '-t', 'anyimg'])).stdout, '4\n');
    const env = { XDG_CONFIG_HOME: join(PEERS, 'lolcate/config') };
    for (const [args, count] of COUNTS)
      assert.equal((await linesAs(box, ['lolcate', ...args], { env })).length, count, args.join(' '));
  },
  options,
);

test(
  "lolcate's configuration indexes the same paths, and the two that lolcate drops",
  async (box) => {
    await box.run('sh', [join(PEERS, 'make-tree.sh'), 'demo'], { env: { HOME: process.env.HOME } });
    for (const file of [
      'config.toml',
      'default/config.toml',
      'default/ignores',
      'files/config.toml',
      'files/ignores',
    ]) {
      const text = fs.readFileSync(join(PEERS, 'lolcate/config/lolcate', file), 'utf8');
      box.write(`home/.config/lolcate/${file}`, text.replace('/media', box.dir));
    }
    await box.alcove(['as', 'lolcate', '--update', '--all']);
    const paths = async (...args) =>
      (await linesAs(box, ['lolcate', ...args])).map((path) => path.replace(box.dir, '/media')).sort();
    assert.deepEqual(await paths('--db', 'files'), listing('files.txt'));
    assert.deepEqual(
      await paths(),
      [...listing('default.txt'), '/media/demo/dangling', '/media/demo/odd/latin1-\udce9.txt'].sort(),
    );
    assert.equal((await paths('--all', 'README')).length, 3);
  },
  { ...options, skip: options.skip || without.programs('python3') },
);

test.run();
