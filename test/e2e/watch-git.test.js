import fs from 'node:fs';
import { createServer } from 'node:http';
import { withoutCredentials } from '../../src/reconciler/watch/git-url.ts';
import { gitIn } from '../support/git.js';
import { startWatch, statusOf, untilListed } from '../support/machine.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

async function repository(box, folder = 'manifests') {
  const git = (...args) => gitIn(box, 'repo', ...args);
  box.write(`repo/${folder}/a.yaml`, manifest('Playlist', 'a', { lists: '../a.playlist', mount: box.path('mnt') }));
  await git('init', '-qb', 'main');
  const commit = async (name, ...flags) => {
    box.write('repo/a.playlist', box.write(`files/${name}`));
    await git('add', '-A');
    await git('commit', '-qm', name, ...flags);
    return git('rev-parse', 'HEAD');
  };
  return { git, commit };
}

const sourceOf = async (box) => (await box.json(['status'])).sources[0];

test('a commit is applied, a broken one changes nothing while healing goes on, and the next good one is applied', async (box) => {
  const { commit } = await repository(box);
  const good = await commit('x');
  const watch = startWatch(box, ['--git', 'repo', '--interval', '0.2s']);
  await untilListed(box, 'mnt', ['x']);

  const typo = box.write('repo/manifests/b.yaml', manifest('Database', 'b', { dris: '/' }));
  const broken = await commit('y');
  await watch.said(/is refused/);
  const { commit: inForce, refused } = await sourceOf(box);
  assert.deepEqual([inForce, refused.commit, refused.errors[0].position.file], [good, broken, 'manifests/b.yaml']);
  assert.match(
    (await box.alcove(['status'])).stdout,
    new RegExp(`${good.slice(0, 12)} is in force[^]*${broken.slice(0, 12)} was refused[^]*"dris"`),
  );
  process.kill((await statusOf(box, 'a')).pid, 'SIGKILL');
  await watch.said(/remount/);
  assert.deepEqual(await box.list('mnt'), ['x']);

  fs.rmSync(typo);
  const mended = await commit('z');
  await untilListed(box, 'mnt', ['z']);
  const after = await sourceOf(box);
  assert.deepEqual([after.commit, after.refused], [mended, undefined]);
});

test('it survives a force-push, and a remote that is gone at a restart', async (box) => {
  const { commit } = await repository(box);
  await commit('x');
  const args = ['--git', `file://${box.path('repo')}`, '--interval', '0.2s'];
  const first = startWatch(box, args);
  await untilListed(box, 'mnt', ['x']);
  await commit('y', '--amend');
  await untilListed(box, 'mnt', ['y']);
  await first.stop();

  fs.renameSync(box.path('repo'), box.path('away'));
  await box.run('fusermount', ['-uz', 'mnt']);
  await startWatch(box, args).said(/does not appear to be a git repository/);
  await untilListed(box, 'mnt', ['y']);
  fs.renameSync(box.path('away'), box.path('repo'));
  await commit('z');
  await untilListed(box, 'mnt', ['z']);
  assert.equal((await sourceOf(box)).trouble, undefined);
});

test('--ref takes a tag or a commit, and --path a folder', async (box) => {
  const { git, commit } = await repository(box, 'machines');
  await commit('x');
  await git('tag', '-am', 'one', 'v1');
  const second = await commit('y');
  await commit('z');
  for (const [ref, name] of [
    ['v1', 'x'],
    [second, 'y'],
    ['main', 'z'],
  ]) {
    const watch = startWatch(box, ['--git', 'repo', '--ref', ref, '--path', 'machines']);
    await untilListed(box, 'mnt', [name]);
    await watch.stop();
  }
  await startWatch(box, ['--git', 'repo', '--ref', '--upload-pack=false']).said(
    /has no branch or tag "--upload-pack=false"/,
  );
});

test('it never prompts, and never logs or stores a credential', async (box) => {
  const server = createServer((_request, response) =>
    response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="git"' }).end(),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  box.finally(() => server.close());
  const asker = box.write('asker', `#!/bin/sh\ntouch '${box.path('asked')}'\n`);
  fs.chmodSync(asker, 0o755);
  for (const userInfo of ['me:s3cret%21', 's3cret-token']) {
    const url = `http://${userInfo}@127.0.0.1:${server.address().port}/repo.git`;
    const watch = startWatch(box, ['--git', url], { env: { GIT_ASKPASS: asker, SSH_ASKPASS: asker } });
    await watch.said(/Authentication failed|terminal prompts disabled|unable to get password/);
    assert.doesNotMatch(watch.log() + (await box.alcove(['status'])).stdout, /s3cret/);
    await watch.stop();
  }
  await box.run('grep', ['-r', 's3cret', 'data', 'run'], { code: 1 });
  assert.equal(fs.existsSync(box.path('asked')), false);
});

test('a URL is shown without what may be a credential', () => {
  const shown = [
    'https://me:p@ss@example.org/r.git',
    'https://me:p/ss@example.org/r.git',
    'https://example.org/r.git?token=1',
  ].map(withoutCredentials);
  assert.deepEqual(new Set(shown), new Set(['https://example.org/r.git']));
  assert.equal(withoutCredentials('git@example.org:me/r.git'), 'git@example.org:me/r.git');
});

test('files that a power cut emptied are mended, from the clone or else from the remote, and prune nothing', async (box) => {
  const { commit } = await repository(box);
  const spare = box.write('repo/manifests/b.yaml', manifest('FileType', 'b', { extensions: 'b' }));
  await commit('x');
  const args = ['--git', 'repo', '--interval', '0.2s'];
  const first = startWatch(box, args);
  await untilListed(box, 'mnt', ['x']);
  await first.stop();
  const clone = box.path('data/clones', (await box.list('data/clones'))[0]);
  const empty = (...paths) => box.run('find', [...paths, '-type', 'f', '-exec', 'truncate', '-s0', '{}', '+']);

  await empty(`${clone}/tree/manifests/a.yaml`, `${clone}/tree/a.playlist`);
  fs.renameSync(box.path('repo'), box.path('away'));
  const second = startWatch(box, args);
  await second.said(/is in force/);
  await untilListed(box, 'mnt', ['x']);
  await second.stop();

  await box.run('chmod', ['-R', 'u+w', clone]);
  await empty(`${clone}/git`, `${clone}/tree.index`);
  fs.renameSync(box.path('away'), box.path('repo'));
  fs.rmSync(spare);
  await commit('y');
  const third = startWatch(box, args);
  await third.said(/FileType\/b {2}forget/);
  await untilListed(box, 'mnt', ['y']);
  assert.doesNotMatch(second.log() + third.log(), /unmount/);
});

test('SIGHUP tries a refused commit again', async (box) => {
  const { commit } = await repository(box);
  box.write('repo/manifests/b.yaml', manifest('SearchFolder', 'b', { in: 'local', mount: box.path('find') }));
  await commit('x');
  const watch = startWatch(box, ['--git', 'repo']);
  await watch.said(/is refused/);
  await box.alcove(['add', 'database', 'local', 'files']);
  watch.kill('SIGHUP');
  await untilListed(box, 'mnt', ['x']);
});

test('a remote that refuses connections is told of in the same words each time, and only while it is watched', async (box) => {
  const server = createServer((request, response) => {
    const file = box.path('repo/.git') + request.url.split('?')[0];
    response.writeHead(fs.existsSync(file) ? 200 : 404).end(fs.existsSync(file) ? fs.readFileSync(file) : '');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  box.finally(() => server.close());
  const { git, commit } = await repository(box);
  const id = await commit('x');
  await git('update-server-info');
  const url = `http://127.0.0.1:${server.address().port}/`;
  const watch = startWatch(box, ['--git', url, '--interval', '0.2s']);
  await untilListed(box, 'mnt', ['x']);
  server.close();
  await watch.said(/Failed to connect/);
  assert.doesNotMatch(watch.log(), /after \d+ ms/);
  await watch.stop();
  assert.deepEqual(await sourceOf(box), { source: `git ${url}`, commit: id });
});

test.run();
