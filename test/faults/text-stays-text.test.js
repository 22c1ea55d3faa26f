// One hostile text as a resource's name, a description, a folder and a file, through everything that writes it out.
import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const NAME = `=1+1,allow_other,suid '"; DROP TABLE names; -- $(touch PWNED) \`touch PWNED\` %h \\ <img src=x>`;
const ESCAPES = '\x1b]0;title\x07\x1b[2J\x9b31m\r';
const FILE = `${NAME}${ESCAPES}\n.mp3`;

async function applyHostile(box) {
  const file = box.write(`disk/${FILE}.d/${FILE}`, 'same');
  box.write(`disk/${FILE}`, 'same');
  box.write(`disk/${FILE}.zip`, 'no zip');
  box.write('nes.tsv', `ROM\tGenre\nA${ESCAPES.slice(0, -1)}.nes\t${NAME}\n`);
  const labels = { name: NAME, description: `${NAME}${ESCAPES}` };
  const point = box.path('mnt', NAME);
  box.declare('Catalog', 'disk', { source: '../disk', hash: 'md5', archives: true, tags: NAME.slice(0, 4) }, labels);
  box.declare('FacetImport', 'nes', { collection: 'NES', file: '../nes.tsv' });
  box.declare('Playlist', 'list', { files: [file, `${file} gone`], mount: point }, { name: `list${NAME}` });
  await box.alcove(['apply']);
  return point;
}

test('a name adds no mount option, runs no command and is no SQL or formula', async (box) => {
  const point = await applyHostile(box);
  const line = fs
    .readFileSync('/proc/self/mounts', 'utf8')
    .split('\n')
    .find((each) => each.includes(box.dir));
  assert.doesNotMatch(line.split(' ')[3], /allow_other|(^|,)suid/);
  assert.deepEqual([box.mounts().map(({ path }) => path), await box.list(point)], [[point], [FILE]]);
  assert.equal((await box.alcove(['find', '-c', '-F', NAME])).stdout, '4\n');
  await box.alcove(['db', 'put', `fav/${NAME}`, NAME]);
  assert.equal((await box.alcove(['db', 'get', `fav/${NAME}`])).stdout, `Data: fav/${NAME} --- ${NAME}\n`);

  for (const args of [
    ['find'],
    ['ls'],
    ['ls', '-r', `${NAME}:`],
    ['du', NAME],
    ['dupes'],
    ['export', NAME],
    ['where', `disk/${FILE}`],
  ]) {
    const rows = parse((await box.alcove([...args, '--format', 'csv'])).stdout);
    assert.ok(
      rows.flat().some((cell) => cell.includes(NAME)),
      String(args),
    );
    assert.deepEqual(
      rows.flat().filter((cell) => /^[=+@]/.test(cell)),
      [],
      String(args),
    );
  }
  await box.run('sh', [], { input: (await box.alcove(['find', '--script'])).bytes, code: 'any' });
  await box.alcove(['down']);
  assert.deepEqual([box.mounts(), (await box.run('find', ['.', '-name', 'PWNED'])).stdout], [[], '']);
});

test(
  'no command sends a terminal the control characters in a name',
  async (box) => {
    await applyHostile(box);
    box.write(`disk/${FILE}.new`);
    const commands = [
      'status',
      'plan',
      'update "$N"',
      'logs "list$N"',
      'find',
      'find --format long',
      'find --format csv',
      'find --format json',
      'find --script',
      'ls',
      'ls -r "$N:"',
      'du "$N"',
      'graph "$N"',
      'diff "$N"',
      'dupes',
      'where "disk/$F"',
      'coverage disk',
      'verify "$N"',
      'db get',
      'export "$N" --format csv',
      'export "$N"',
      'export "list$N"',
      'ls "$N:$F.x"',
      '"$F"',
      'validate -f "$F"',
      'status --json',
    ];
    const script = commands.map((command) => `echo '### ${command}'; "$NODE" "$ALCOVE" ${command}`).join('\n');
    const env = { N: NAME, F: FILE, NODE: process.execPath, ALCOVE, NO_COLOR: '1', TERM: 'xterm', SHELL: '/bin/sh' };
    const { stdout } = await box.run('script', ['-qec', script, '/dev/null'], { env, code: 'any' });
    const parts = stdout.split('### ').slice(1);
    assert.equal(parts.length, commands.length);
    const raw = parts.filter((part) => ['\x1b]0', '\x07', '\x1b[2J', '\x9b'].some((bytes) => part.includes(bytes)));
    assert.deepEqual(
      raw.map((part) => part.split('\r')[0]),
      [],
    );
  },
  { skip: without.programs('script') },
);

test(
  'git takes no address or ref for an option',
  async (box) => {
    const option = `--upload-pack=touch ${box.path('PWNED')}`;
    await box.run('git', ['init', '-q', 'repo']);
    for (const args of [
      [`--git=${option}`],
      ['--git', box.path('repo'), `--ref=${option}`],
      [`--git=ext::touch ${box.path('PWNED')}`],
    ]) {
      const watch = box.start(process.execPath, [ALCOVE, 'watch', ...args]);
      await box.until(() => /error|fatal|could not|can't/i.test(watch.output().stdout + watch.output().stderr));
      watch.kill();
      await watch.done;
    }
    assert.equal(fs.existsSync(box.path('PWNED')), false);
  },
  { skip: without.programs('git') },
);

test.run();
