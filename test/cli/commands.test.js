import { listCommands } from '../../src/cli/help.ts';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

test('every command is listed, and explains itself', async (box) => {
  const { stdout } = await box.alcove([]);
  for (const name of Object.keys(listCommands()).filter((each) => each !== 'help')) {
    assert.match(stdout, new RegExp(`^  ${name} `, 'm'));
    assert.match((await box.alcove([name, '--help'])).stdout, new RegExp(`^Usage: alcove ${name}`));
  }
});

test('a slip gets the near spelling, and no stack trace', async (box) => {
  assert.equal(
    (await box.alcove(['aply'], { code: 2 })).stderr,
    'error: "aply" is not a command\n  Did you mean "apply"?\n',
  );
  assert.equal(
    (await box.alcove(['apply', '--froce'], { code: 2 })).stderr,
    'error: unknown option --froce\n  Did you mean "--force"?\n',
  );
  assert.match((await box.alcove(['logs'], { code: 2 })).stderr, /argument is missing\n {2}Usage: alcove logs/);
});

test('a closed pipe ends a command quietly, and a full disk does not', async (box) => {
  const run = (script, code) => box.run('bash', ['-c', script, 'bash', process.execPath, ALCOVE, '--help'], { code });
  assert.equal((await run('set -o pipefail; "$@" | true', 0)).stderr, '');
  assert.match((await run('"$@" > /dev/full', 1)).stderr, /standard output: the disk is full/);
});

test.run();
