import fs from 'node:fs';
import { gitIn } from '../support/git.js';
import { startWatch } from '../support/machine.js';
import { manifest, Sandbox } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const EXPORT = 'catalogs/disk.jsonl';

/** A bare repository that declares one catalog, and a checkout from which a person pushes to it. */
async function repository(box) {
  const git = (...args) => gitIn(box, ...args);
  box.write('disk/first');
  box.write('own/manifests/a.yaml', manifest('Catalog', 'disk', { source: box.path('disk'), export: `../${EXPORT}` }));
  await git('.', 'init', '-q', '--bare', '-b', 'main', 'remote');
  await git('own', 'init', '-qb', 'main');
  await git('own', 'add', '-A');
  await git('own', 'commit', '-qm', 'Start');
  await git('own', 'push', '-q', '../remote', 'main');
  const exported = (at = 'main') => git('remote', 'show', `${at}:${EXPORT}`).catch(() => '');
  const untilExported = (name) => box.until(async () => (await exported()).includes(`"path":"${name}"`));
  return { git, exported, untilExported, args: ['--git', box.path('remote'), '--push', '--interval', '0.3s'] };
}

const found = async (box) =>
  (await box.alcove(['find', '-t', 'file'], { code: 'any' })).stdout.match(/\w+$/gm)?.join(' ');

test('a scan is pushed by itself, on top of a commit that came first, and a refusing remote is reported', async (box) => {
  const { git, untilExported, args } = await repository(box);
  // The first push of the watch loses a race: this hook lets another commit in just before it.
  box.write('own/notes.txt', 'mine');
  await git('own', 'add', '-A');
  await git('own', 'commit', '-qm', 'Add notes');
  await git('own', 'push', '-q', '../remote', 'main:refs/heads/rival');
  const script = 'rm hooks/pre-receive; env -u GIT_QUARANTINE_PATH git update-ref refs/heads/main refs/heads/rival';
  fs.chmodSync(box.write('remote/hooks/pre-receive', `#!/bin/sh\n${script}\n`), 0o755);
  const watch = startWatch(box, args);
  await untilExported('first');
  assert.equal(await git('remote', 'log', '--format=%s', 'main'), 'Record a scan of disk\nAdd notes\nStart');
  assert.equal(await git('remote', 'diff', '--name-only', 'main~', 'main'), EXPORT);

  const hook = box.write('remote/hooks/pre-receive', '#!/bin/sh\necho closed today >&2; exit 1\n');
  fs.chmodSync(hook, 0o755);
  box.write('disk/second');
  await box.alcove(['update', 'disk']);
  await watch.said(/closed today/);
  assert.match((await box.alcove(['status'])).stdout, /has not been pushed yet/);
  fs.rmSync(hook);
  await untilExported('second');
  await box.until(async () => !/pushed|closed/.test((await box.alcove(['status'])).stdout));
  assert.equal(await git('remote', 'rev-list', '--count', 'main'), '4');
});

for (const firstToPush of ['earlier', 'later']) {
  test(`two scans of one disk are both kept, if the ${firstToPush} one is pushed first`, async (box) => {
    const { git, exported, untilExported, args } = await repository(box);
    const other = new Sandbox();
    box.finally(() => other.clear());
    const machines = { earlier: box, later: other };
    for (const machine of [box, other]) {
      const watch = startWatch(machine, args);
      await untilExported('first');
      await box.until(async () => (await found(machine)) === 'first');
      await watch.stop();
    }
    box.write('disk/early');
    await box.alcove(['update', 'disk']);
    fs.renameSync(box.path('disk/early'), box.path('disk/late'));
    await other.alcove(['update', 'disk']);

    startWatch(machines[firstToPush], args);
    await untilExported(firstToPush === 'earlier' ? 'early' : 'late');
    startWatch(machines[firstToPush === 'earlier' ? 'later' : 'earlier'], args);
    for (const machine of [box, other]) await box.until(async () => (await found(machine)) === 'first late');
    await untilExported('late');
    const commits = (await git('remote', 'rev-list', 'main')).split('\n');
    const history = await Promise.all(commits.map((commit) => exported(commit)));
    assert.ok(history.some((text) => text.includes('"path":"early"')));
    assert.match((await box.alcove(['history', 'disk:early'])).stdout, /early/);
  });
}

test('--push needs --git, and a branch', async (box) => {
  const { git, args } = await repository(box);
  assert.match((await box.alcove(['watch', '--push'], { code: 2 })).stderr, /--push goes with --git/);
  await git('remote', 'tag', 'v1', 'main');
  await startWatch(box, [...args, '--ref', 'v1']).said(/--push needs a branch/);
});

test.run();
