import fs from 'node:fs';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const unitIn = (box) =>
  box.path(
    'root',
    process.getuid() === 0 ? 'etc/systemd/system' : `.${box.path('home/.config/systemd/user')}`,
    'alcove.service',
  );

test(
  'setup systemd writes a unit that systemd accepts, can be run twice, and removes it again',
  async (box) => {
    const env = { DESTDIR: box.path('root') };
    const args = ['setup', 'systemd', '-f', 'my "100%" $folder\nUser=x'];
    await box.alcove(args, { env });
    assert.match((await box.alcove(args, { env })).stdout, /is up to date/);
    const text = fs.readFileSync(unitIn(box), 'utf8');
    assert.ok(text.includes(`watch --file "${box.dir}/my \\"100%%\\" $$folder\\x0aUser=x"\n`), text);
    assert.match(text, /^KillMode=process$/m);
    assert.doesNotMatch((await box.run('systemd-analyze', ['verify', unitIn(box)])).stderr, /alcove/);
    for (let run = 0; run < 2; run++) await box.alcove(['setup', 'systemd', '--remove'], { env });
    assert.equal((await box.run('find', ['root', '!', '-type', 'd'])).stdout, '');
  },
  { skip: without.programs('systemd-analyze') },
);

test('setup replaces and removes no file that it did not write, and puts no credential in a unit', async (box) => {
  const options = { env: { DESTDIR: box.path('root') }, code: 1 };
  for (const start of ['https://me:pw', 'https://me:p/w', 'https://token', 'ftps://me:pw']) {
    const { stderr } = await box.alcove(['setup', 'systemd', '--git', `${start}@example.invalid/r`], options);
    assert.match(stderr, /credential/);
  }
  box.write(unitIn(box), 'mine');
  for (const flags of [[], ['--remove']])
    assert.match((await box.alcove(['setup', 'systemd', ...flags], options)).stderr, /not written by Alcove/);
  assert.equal(fs.readFileSync(unitIn(box), 'utf8'), 'mine');
});

async function withCompletions(box) {
  for (const name of ['raw photos', 'rom']) box.declare('FileType', name, { extensions: 'x' });
  await box.alcove(['apply']);
  await box.alcove(['setup', 'completions']);
  fs.symlinkSync(ALCOVE, `${box.mkdir('bin')}/alcove`);
  box.env.PATH = `${box.path('bin')}:${box.env.PATH}`;
}

test('bash completes commands, options, choices and resource names', async (box) => {
  await withCompletions(box);
  const script =
    '. home/.local/share/bash-completion/completions/alcove; COMP_WORDS=(alcove "$@"); COMP_CWORD=$#; _alcove; printf "%s\\n" "${COMPREPLY[@]}"';
  const complete = async (...words) => (await box.run('bash', ['-c', script, 'bash', ...words])).stdout;
  assert.equal(await complete('app'), 'apply\n');
  assert.equal(await complete('apply', '--ad'), '--adopt\n');
  assert.equal(await complete('find', '--format', 'j'), 'json\n');
  assert.equal(await complete('status', 'r'), 'raw\\ photos\nrom\n');
  await box.alcove(['setup', 'completions', '--remove']);
  assert.equal((await box.run('find', ['home', '-type', 'f'])).stdout, '');
});

test(
  'fish completes resource names',
  async (box) => {
    await withCompletions(box);
    assert.equal((await box.run('fish', ['-c', 'complete -C "alcove logs r"'])).stdout, 'raw photos\nrom\n');
  },
  { skip: without.programs('fish') },
);

test(
  'zsh completes resource names at a real prompt',
  async (box) => {
    await withCompletions(box);
    box.write(
      'home/.zshrc',
      'fpath+=(~/.local/share/zsh/site-functions); autoload compinit; compinit -u; PS1=ready:\n',
    );
    const shell = box.start('script', ['-qfc', 'zsh -i', '/dev/null'], { env: { TERM: 'xterm' } });
    await box.until(() => shell.output().stdout.includes('ready:'));
    shell.stdin.write('alcove status ra\t\n');
    await box.until(() => /FileType\/raw photos .*ready/.test(shell.output().stdout));
  },
  { skip: without.programs('zsh', 'script') },
);

test.run();
