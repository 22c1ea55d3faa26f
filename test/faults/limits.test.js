// Each refusal must come within a cap on memory and on CPU time, which a loaded machine does not stretch.
import fs from 'node:fs';
import { without } from '../support/needs.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
import { countTrials } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const MiB = 2 ** 20;
const RUNAWAY = '(a+)+b$';
const options = { skip: without.programs('prlimit'), timeout: 180_000 };

/** The caps hold for the command, and for each job and worker that it starts. */
async function capped(box, args, code = 1) {
  const env = { NODE_OPTIONS: '--max-old-space-size=200' };
  const caps = ['--cpu=20', `--data=${768 * MiB}`];
  const { stdout, stderr } = await box.run('prlimit', [...caps, process.execPath, ALCOVE, ...args], { code, env });
  assert.doesNotMatch(stderr, /\n\s+at /);
  assert.ok(stderr.length < 20_000, `${stderr.length} characters of complaint`);
  return stdout + stderr;
}

const sparse = (box, path, size) => fs.truncateSync(box.write(path), size);

const laughs = Array.from({ length: 30 }, (_, n) => `  - &a${n + 1} [${`*a${n}, `.repeat(9)}*a${n}]\n`).join('');
const type = (n) => `{apiVersion: alcove/v1, kind: FileType, metadata: {name: t${n}}, spec: {extensions: x}}\n`;
const list = (box) => box.declare('Playlist', 'long', { lists: '../long.m3u', mount: '../mnt' });
const table = (box) => box.declare('FacetImport', 'big', { collection: 'NES', file: '../big' });

const PAST_A_LIMIT = {
  'a manifest of a terabyte': [/at most 4 MiB/, (box) => sparse(box, 'manifests/big.yaml', 2 ** 40)],
  '10,001 resources': [
    /10,000/,
    (box) => box.write('manifests/many.yaml', Array.from({ length: 10_001 }, (_, n) => type(n)).join('---\n')),
  ],
  'a billion laughs': [
    /aliases expand/,
    (box) =>
      box.write(
        'manifests/ha.yaml',
        `${manifest('FileType', 'ha', {}).replace('{}', '')}  extensions:\n  - &a0 ha\n${laughs}`,
      ),
  ],
  'a manifest of four million brackets': [
    /nested too deeply/,
    (box) => box.write('manifests/deep.yaml', '['.repeat(4_000_000)),
  ],
  'a list of 1,000,001 lines': [
    /more than 1,000,000/,
    (box) => (list(box), box.write('long.m3u', 'a\n'.repeat(1_000_001))),
  ],
  'a list of a terabyte': [/larger than/, (box) => (list(box), sparse(box, 'long.m3u', 2 ** 40))],
  'a facet file of 513 MiB': [/512 MiB/, (box) => (table(box), sparse(box, 'big', 513 * MiB))],
  'a facet file that is one endless line': [
    /big/,
    (box) => (table(box), box.write('big', `ROM\tGenre\n${'a'.repeat(64 * MiB)}`)),
  ],
};

for (const [what, [reason, arrange]] of Object.entries(PAST_A_LIMIT)) {
  test(
    `${what} is refused`,
    async (box) => {
      arrange(box);
      assert.match(await capped(box, ['apply']), reason);
      assert.deepEqual(box.mounts(), []);
      countTrials('Inputs past a limit', 1, what);
    },
    options,
  );
}

test(
  'an archive of over a million members is kept as a file, with a warning',
  async (box) => {
    // Each name implies 48 folders, which count as members too.
    const names = Array.from({ length: 20_500 }, (_item, n) => `${n}/${'a/'.repeat(47)}f`);
    const script = `import sys, tarfile
with tarfile.open(sys.argv[1], 'w', format=tarfile.USTAR_FORMAT) as archive:
    for name in sys.stdin.read().split():
        archive.addfile(tarfile.TarInfo(name))`;
    await box.run('python3', ['-c', script, `${box.mkdir('disk')}/many.tar`], { input: names.join('\n') });
    box.declare('Catalog', 'disk', { source: '../disk', archives: true });
    assert.match(await capped(box, ['apply'], 0), /1,000,000 members/);
    assert.equal((await box.alcove(['find'])).stdout, 'disk:many.tar\n');
    countTrials('Inputs past a limit', 1, 'an archive');
  },
  options,
);

test(
  'a pattern that would run for ever is stopped in find, in a playlist and in a search folder',
  async (box) => {
    box.write(`files/b${'a'.repeat(60)}`);
    box.write('files/plain');
    box.declare('Database', 'home', { dirs: '../files' });
    box.declare('SearchFolder', 'find', { mount: '../mnt/find' });
    await capped(box, ['apply'], 0);
    box.declare('Playlist', 'never', { query: { patterns: RUNAWAY }, mount: '../mnt/never' });
    const [found, applied] = await Promise.all([
      capped(box, ['find', RUNAWAY], 2),
      capped(box, ['apply']),
      box.run('ls', [`mnt/find/${RUNAWAY}`], { code: 'any' }),
    ]);
    for (const said of [found, applied]) assert.match(said, /pattern/);
    assert.deepEqual(await box.list('mnt/find/plain'), ['plain']);
    countTrials('Inputs past a limit', 1, 'a pattern');
  },
  options,
);

test(
  'an ignore rule that would run for ever is stopped and named',
  async (box) => {
    box.write(`files/${'a/'.repeat(60)}x`);
    box.write('files/.gitignore', `*.o\n${'**/a/'.repeat(20)}y\n`);
    box.declare('Database', 'home', { dirs: '../files', gitignore: true });
    assert.match(await capped(box, ['apply']), /ignore rule such as "\*\*\/a.* was stopped/);
    countTrials('Inputs past a limit', 1, 'an ignore rule');
  },
  options,
);

test.run();
