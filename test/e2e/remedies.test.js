// A remedy must be a command that works as it is printed.
import fs from 'node:fs';
import { runGit } from '../support/git.js';
import { startWatch, statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

/** The commands in a message, without their backticks. */
const commandsIn = (text) => [...text.matchAll(/`(alcove [^`]*)`/g)].map((match) => match[1]);

function runInShell(box, command) {
  const script = `alcove() { "$NODE" "$ALCOVE" "$@"; }; ${command}`;
  return box.run('sh', ['-c', script], { env: { NODE: process.execPath, ALCOVE } });
}

test('unbound catalogs name themselves in their remedies, and still share a line', async (box) => {
  box.write('drive/film');
  for (const number of [1, 2, 3, 4, 5]) box.declare('Catalog', `dvd ${number}`, { source: '../drive' });
  const { stdout } = await box.alcove(['apply']);
  assert.match(stdout, /Catalog\/dvd 1 and 4 more +wait .*`alcove update 'dvd 1'`/);
  await runInShell(box, commandsIn((await statusOf(box, 'dvd 3')).detail)[0]);
  assert.equal((await statusOf(box, 'dvd 3')).state, 'ready');

  fs.rmSync(box.path('manifests/dvd 3.yaml'));
  await box.alcove(['apply']);
  await runInShell(box, commandsIn((await statusOf(box, 'dvd 3')).detail)[0]);
  await box.alcove(['status', 'dvd 3'], { code: 1 });
});

test('a list of warnings that is cut short names the command that prints all of it', async (box) => {
  const files = Array.from({ length: 12 }, (_, at) => box.path(`missing-${at}`));
  box.declare('Playlist', 'road trip', { files: [box.write('song'), ...files], mount: box.path('mnt') });
  const { stderr } = await box.alcove(['apply']);
  const { stdout } = await box.alcove(['status']);
  const command = "alcove status 'Playlist/road trip'";
  assert.deepEqual([commandsIn(stderr), commandsIn(stdout)], [[command], [command]]);
  assert.equal((await runInShell(box, command)).stdout.match(/missing-/g).length, 12);
});

test(
  'under watch --git, each way to end a disagreement with an export works',
  async (box) => {
    const git = (...args) => runGit(box, args);
    const author = { env: { ALCOVE_HOME: box.path('author-data') } };
    const commit = () => git('commit', '-qam', 'Scan');
    const untilState = (state, detail = /./) =>
      box.until(async () => {
        const status = await statusOf(box, 'disk');
        return status.state === state && detail.test(status.detail) && status;
      });
    /** This machine and the author's each scan the disk, and the author commits. Returns the commands that are offered. */
    const diverge = async (name) => {
      box.write(`disk/${name}-here`);
      await box.alcove(['update', 'disk']);
      box.write(`disk/${name}-there`);
      await box.alcove(['update', 'disk'], author);
      await commit();
      return commandsIn((await untilState('waiting', /diverged/)).detail);
    };

    box.write('disk/a');
    box.declare('Catalog', 'disk', { source: box.path('disk'), export: '../disk.jsonl' });
    await box.alcove(['apply'], author);
    await git('init', '-qb', 'main');
    await git('add', 'manifests', 'disk.jsonl');
    await commit();
    const watch = startWatch(box, ['--git', '.', '--interval', '0.2s']);
    await untilState('ready');

    const [takeFile, keepLocal] = await diverge('first');
    assert.deepEqual([takeFile, keepLocal], ['alcove export disk --settle file', 'alcove export disk -o FILE --force']);
    await runInShell(box, takeFile);
    assert.equal((await untilState('ready')).entries, 3);

    await diverge('second');
    await runInShell(box, keepLocal.replace('FILE', 'disk.jsonl'));
    await commit();
    assert.equal((await untilState('ready')).entries, 4);
    await watch.stop();
  },
  { skip: without.programs('git'), timeout: 120_000 },
);

test.run();
