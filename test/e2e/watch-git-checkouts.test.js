// Repositories whose checkout is more than their own plain files.
import fs from 'node:fs';
import { submoduleUrl } from '../../src/reconciler/watch/git-url.ts';
import { startWatch, untilListed } from '../support/machine.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 120\n`;

/** Makes a repository whose manifests declare file types, which need no mount. */
async function repository(box, folder, ...initFlags) {
  box.write(
    'gitconfig',
    '[user]\nname = Test\nemail = test@example.org\n[protocol "file"]\nallow = always\n[submodule]\nrecurse = true\n',
  );
  const git = async (...args) => (await box.run('git', ['-C', folder, ...args], { env: gitEnv(box) })).stdout.trim();
  fs.mkdirSync(box.path(folder), { recursive: true });
  await git('init', '-qb', 'main', ...initFlags);
  return {
    git,
    declare: (path, name) => box.write(`${folder}/${path}`, manifest('FileType', name, { extensions: name })),
    async commit() {
      await git('add', '-A');
      await git('commit', '-qm', 'change');
      return git('rev-parse', 'HEAD');
    },
  };
}

const gitEnv = (box) => ({ GIT_CONFIG_GLOBAL: box.path('gitconfig') });
const follow = (box, folder, ...flags) =>
  startWatch(box, ['--git', `file://${box.path(folder)}`, '--interval', '0.3s', ...flags], { env: gitEnv(box) });
const inForce = (watch, commit) => watch.said(new RegExp(`${commit.slice(0, 12)} is in force`));
const refused = (watch, commit) => watch.said(new RegExp(`${commit.slice(0, 12)} is refused`));
const applied = async (box) => (await box.json(['status'])).resources.map(({ name }) => name).sort();

/** A commit is said to be in force when its pass begins, so what it adds may come a little later. */
const untilApplied = (box, ...names) => box.until(async () => String(await applied(box)) === String(names));

/** A watched repository in which `stays` and `moves` have been applied, and the manifest of `moves` is then deleted. */
async function aboutToMove(box) {
  const top = await repository(box, 'top');
  top.declare('manifests/stays.yaml', 'stays');
  const moves = top.declare('manifests/moves.yaml', 'moves');
  const first = await top.commit();
  const watch = follow(box, 'top');
  await inForce(watch, first);
  fs.rmSync(moves);
  return { top, watch };
}

test('manifests in nested submodules are applied, come back without the remotes, and go with the submodule', async (box) => {
  const { top, watch } = await aboutToMove(box);
  const inner = await repository(box, 'inner');
  inner.declare('moves.yaml', 'moves');
  await inner.commit();
  const outer = await repository(box, 'outer');
  await outer.git('submodule', 'add', '../inner', 'deep er');
  await outer.commit();
  await top.git('submodule', 'add', '../outer', 'manifests/shared');
  const commit = await top.commit();
  await inForce(watch, commit);
  assert.deepEqual(await applied(box), ['moves', 'stays']);
  assert.doesNotMatch(watch.log(), /forget|error/);
  await watch.stop();

  for (const name of ['top', 'outer', 'inner']) fs.renameSync(box.path(name), box.path(`${name}.away`));
  const again = follow(box, 'top');
  await inForce(again, commit);
  assert.deepEqual(await applied(box), ['moves', 'stays']);
  fs.renameSync(box.path('top.away'), box.path('top'));
  await top.git('rm', '-qf', 'manifests/shared');
  await top.commit();
  await again.said(/FileType\/moves {2}forget/);
});

test('a submodule is fetched if a link or a spec leads into it, and not otherwise', async (box) => {
  const top = await repository(box, 'top');
  for (const name of ['linked', 'lists', 'unused']) {
    const module = await repository(box, name);
    module.declare('sub/a.yaml', name);
    box.write(`${name}/a.playlist`, box.write('files/song'));
    await module.commit();
    await top.git('submodule', 'add', box.path(name), `vendor/${name}`);
  }
  const spec = { lists: '../vendor/lists/a.playlist', mount: box.path('mnt') };
  box.write('top/manifests/p.yaml', manifest('Playlist', 'p', spec));
  fs.symlinkSync('../vendor/linked/sub', box.path('top/manifests/shared'));
  await top.commit();
  fs.rmSync(box.path('unused'), { recursive: true });
  const watch = follow(box, 'top');
  await untilListed(box, 'mnt', ['song']);
  assert.deepEqual(await applied(box), ['linked', 'p']);
  assert.doesNotMatch(watch.log(), /unused/);
});

test('--path may lie in a submodule that is pinned to an older commit, on a server that gives out only refs', async (box) => {
  const top = await repository(box, 'top');
  const shared = await repository(box, 'shared');
  shared.declare('desk/old.yaml', 'old');
  await shared.commit();
  await top.git('submodule', 'add', '../shared');
  const commit = await top.commit();
  shared.declare('desk/new.yaml', 'new');
  await shared.commit();
  fs.appendFileSync(box.path('gitconfig'), '[protocol]\nversion = 0\n');
  await inForce(follow(box, 'top', '--path', 'shared/desk'), commit);
  await untilApplied(box, 'old');
});

test('a commit whose submodule is out of reach prunes nothing, and is applied once it can be fetched', async (box) => {
  const { top, watch } = await aboutToMove(box);
  const shared = await repository(box, 'shared');
  shared.declare('moves.yaml', 'moves');
  await shared.commit();
  await top.git('submodule', 'add', '../shared', 'manifests/shared');
  fs.renameSync(box.path('shared'), box.path('away'));
  const commit = await top.commit();
  await refused(watch, commit);
  assert.match(watch.log(), /manifests\/shared.*this submodule can't be fetched.*does not appear to be a git repo/);
  assert.deepEqual(await applied(box), ['moves', 'stays']);
  fs.renameSync(box.path('away'), box.path('shared'));
  await inForce(watch, commit);
  assert.doesNotMatch(watch.log(), /forget/);
});

test('a submodule that was out of reach is fetched as soon as watch starts again', async (box) => {
  const top = await repository(box, 'top');
  const shared = await repository(box, 'shared');
  shared.declare('b.yaml', 'b');
  await shared.commit();
  top.declare('a.yaml', 'a');
  await top.git('submodule', 'add', '../shared');
  await top.commit();
  fs.renameSync(box.path('shared'), box.path('away'));
  const start = () => startWatch(box, ['--git', 'top', '--interval', '1h'], { env: gitEnv(box) });
  const first = start();
  await first.said(/FileType\/a {2}record[^]*this submodule can't be fetched/);
  await first.stop();
  fs.renameSync(box.path('away'), box.path('shared'));
  await start().said(/FileType\/b {2}record/);
});

test('no other gap in a checkout lets anything be pruned', async (box) => {
  const { top, watch } = await aboutToMove(box);
  const path = box.path('top/manifests/gap');
  fs.mkdirSync(box.path('unplugged'));
  const link = (target) => () => fs.symlinkSync(target, path);
  const embedRepository = async () => {
    const embedded = await repository(box, 'top/manifests/gap');
    embedded.declare('moves.yaml', 'moves');
    await embedded.commit();
  };
  const listInLfs = () => {
    box.write('top/manifests/gap/a.playlist', LFS_POINTER);
    box.write('top/manifests/gap/p.yaml', manifest('Playlist', 'p', { lists: 'a.playlist', mount: box.path('mnt') }));
  };
  for (const [makeGap, explanation] of [
    [embedRepository, /\.gitmodules gives no URL/],
    [link('../../shared'), /leads out of the repository/],
    [link('../absent'), /leads nowhere/],
    [link('gap'), /leads nowhere/],
    [link(box.path('absent')), /leads nowhere/],
    [link(box.path('unplugged')), /to an empty folder/],
    [() => box.write('top/manifests/gap/moves.yaml', LFS_POINTER), /Git LFS pointer/],
    [listInLfs, /Git LFS pointer/],
  ]) {
    await makeGap();
    await refused(watch, await top.commit());
    const { resources, sources } = await box.json(['status']);
    assert.match(sources[0].refused.errors[0].message, explanation);
    assert.equal(resources.length, 2);
    fs.rmSync(path, { recursive: true });
  }
  await top.commit();
  await watch.said(/FileType\/moves {2}forget/);
});

test('a gap is only reported if the commit prunes nothing', async (box) => {
  const top = await repository(box, 'top');
  top.declare('a.yaml', 'a');
  fs.symlinkSync('absent', box.path('top/notes'));
  const commit = await top.commit();
  const watch = follow(box, 'top');
  await inForce(watch, commit);
  await watch.said(/notes.*this link leads nowhere/);
  await untilApplied(box, 'a');
});

test("export-ignore and the user's git settings hide no manifest", async (box) => {
  const { top, watch } = await aboutToMove(box);
  fs.appendFileSync(box.path('gitconfig'), '[core]\nsparseCheckout = true\n');
  top.declare('manifests/private/moves.yaml', 'moves');
  box.write('top/.gitattributes', 'manifests/private export-ignore\n');
  await inForce(watch, await top.commit());
  assert.deepEqual(await applied(box), ['moves', 'stays']);

  fs.renameSync(box.path('top/manifests/private'), box.path('top/private'));
  fs.symlinkSync('../private', box.path('top/manifests/linked'));
  fs.appendFileSync(box.path('gitconfig'), 'symlinks = false\n');
  await refused(watch, await top.commit());
  assert.match(watch.log(), /checked out as a plain file/);
});

test('a manifest that is deleted from the checkout is put back, and not pruned', async (box) => {
  const { watch } = await aboutToMove(box);
  const file = box.path('data/clones', (await box.list('data/clones'))[0], 'tree/manifests/moves.yaml');
  fs.rmSync(file);
  watch.kill('SIGHUP');
  await box.until(() => fs.existsSync(file));
  assert.deepEqual(await applied(box), ['moves', 'stays']);
  assert.doesNotMatch(watch.log(), /forget/);
});

test('a shallow repository is followed', async (box) => {
  const full = await repository(box, 'full');
  full.declare('a.yaml', 'a');
  await full.commit();
  full.declare('b.yaml', 'b');
  const second = await full.commit();
  await full.git('clone', '-q', '--depth=1', `file://${box.path('full')}`, box.path('shallow'));
  const watch = follow(box, 'shallow');
  await inForce(watch, second);
  full.declare('c.yaml', 'c');
  const third = await full.commit();
  await full.git('-C', box.path('shallow'), 'fetch', '-qu', '--depth=1', 'origin', '+main:main');
  await inForce(watch, third);
  await untilApplied(box, 'a', 'b', 'c');
});

test('a SHA-256 repository is followed, even where a SHA-1 repository was before', async (box) => {
  const { watch } = await aboutToMove(box);
  const next = await repository(box, 'next', '--object-format=sha256');
  next.declare('manifests/stays.yaml', 'stays');
  const commit = await next.commit();
  fs.renameSync(box.path('top'), box.path('old'));
  fs.renameSync(box.path('next'), box.path('top'));
  await inForce(watch, commit);
  await watch.said(/FileType\/moves {2}forget/);
  await watch.stop();
  fs.rmSync(box.path('data/clones'), { recursive: true });
  await inForce(follow(box, 'top', '--ref', commit), commit);
});

test("git's remedy for a repository of another owner is shown whole", async (box) => {
  const top = await repository(box, 'top');
  top.declare('a.yaml', 'a');
  await top.commit();
  // With this variable git treats every repository that it has to find as another user's.
  const watch = startWatch(box, ['--git', 'top'], { env: { ...gitEnv(box), GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } });
  await watch.said(/dubious ownership[^]*`git config --global --add safe\.directory \S+\/top\S*`/);
});

test("a submodule's relative URL counts from its parent's, and stays on that host", () => {
  for (const [url, parent, expected] of [
    ['../b.git', 'https://example.org/me/a.git', 'https://example.org/me/b.git'],
    ['./b', 'https://example.org/me/a/', 'https://example.org/me/a/b'],
    ['../../../other.example/b', 'https://me:pw@example.org/a', 'https://me:pw@example.org/other.example/b'],
    ['../b.git', 'git@example.org:a.git', 'git@example.org:b.git'],
    ['../b', 'git@example.org:/srv/a', 'git@example.org:/srv/b'],
    ['../b', 'file:///srv/a', 'file:///srv/b'],
    ['../b', '/srv/a', '/srv/b'],
    ['ssh://example.org/b', '/srv/a', 'ssh://example.org/b'],
  ]) {
    assert.equal(submoduleUrl(url, parent), expected);
  }
});

test.run();
