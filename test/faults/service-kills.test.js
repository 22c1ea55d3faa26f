// Kills in the writes of workers, of `serve` and of `watch`.
import fs from 'node:fs';
import { readToken, renewToken } from '../../src/store/server-token.ts';
import { pathsOf } from '../support/catalogs.js';
import { mountTmpfs } from '../support/disks.js';
import { gitIn } from '../support/git.js';
import { hasDied } from '../support/kills.js';
import { indexOf, liveDatabase, pathsIn } from '../support/live.js';
import { fieldsOf, photo } from '../support/media.js';
import { without } from '../support/needs.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';
import { command, runUntil, testWrite } from './file-kills.js';

const read = (box, path) => fs.readFileSync(box.path(path), 'utf8');

testWrite("a live database's worker, as it logs names and tags and folds its log", async (box) => {
  box.write('tree/old.jpg', await photo('2001:01:01 00:00:00'));
  await liveDatabase(box, { media: true });
  await box.alcove(['down']);
  const [{ id }] = indexOf(box).scans;
  const picture = await photo('2002:02:02 00:00:00');
  const first = box.write('tree/0');
  // So many changes are folded in as soon as the disk is quiet.
  for (let at = 1; at < 2000; at++) fs.linkSync(first, box.path(`tree/${at}`));
  box.write('tree/new.jpg', picture);
  const taken = () => Object.values(fieldsOf(box, 'Database', 'live')).map((fields) => fields.taken);
  const isFolded = () => indexOf(box).scans[0].id !== id;
  return {
    folders: ['data'],
    within: /\/databases\//,
    async write(env) {
      await command(box, ['apply'])(env);
      await box.until(() => (env && hasDied(box)) || (isFolded() && taken().length === 2));
      await box.alcove(['down']);
    },
    look: async () => ({ names: (await pathsIn(box)).length, taken: taken() }),
  };
});

for (const where of ["the data folder's disk", 'another disk']) {
  const isApart = where === 'another disk';
  testWrite(
    `a save through a playlist to ${where}`,
    async (box) => {
      if (isApart) await mountTmpfs(box, 'disk');
      box.declare('Playlist', 'mix', { files: box.write('disk/music/a', 'old'), mount: box.mkdir('mix') });
      return {
        folders: ['data', 'disk/music'],
        within: /\/unsaved|^\/proc\/self\/fd\//,
        async write(env) {
          await command(box, ['apply'])(env);
          const save = 'mountpoint -q mix && printf new > mix/draft && mv mix/draft mix/a';
          await box.run('sh', ['-c', save], { code: env ? 'any' : 0 });
          await box.alcove(['down']);
        },
        look: () => ({ original: read(box, 'disk/music/a') }),
      };
    },
    { skip: isApart && without.root() },
  );
}

testWrite("the note of a playlistfs mount's name", (box) => {
  box.write('list.playlist', box.write('a'));
  const mount = command(box, ['as', 'playlistfs', 'list.playlist', box.mkdir('mnt')]);
  box.declare('FileType', 'raw', { extensions: 'cr2' });
  let listed = [];
  return {
    folders: ['data'],
    within: /\/mount-names/,
    async write(env) {
      await mount(env);
      listed = await box.list('mnt');
      // `down` knows the mount only by its note.
      await box.alcove(['down']);
      assert.deepEqual(box.mounts(), []);
    },
    look: () => ({ listed }),
  };
});

testWrite("the renewal of a server's token", (box) => {
  const old = renewToken(box.paths, 'serve');
  const args = ['serve', '--listen', '127.0.0.1:0', '--new-token'];
  return {
    folders: ['data'],
    within: /\/tokens/,
    write: (env) => runUntil(box, args, env, (child) => child.output().stdout.includes('#token=')),
    look() {
      const token = readToken(box.paths, 'serve');
      return { isOld: token === old, length: token?.length };
    },
  };
});

testWrite('a watch that writes its status file', (box) => {
  box.declare('FileType', 'raw', { extensions: 'cr2' });
  const file = box.write('card/STATUS.txt', 'an earlier report');
  const args = ['watch', '--status-file', file];
  return {
    folders: ['data', 'card'],
    within: /\/card\b/,
    write: (env) =>
      runUntil(
        box,
        args,
        env,
        (child) => /all is well/.test(read(box, file)) && child.output().stdout + child.output().stderr,
      ),
    look: () => ({ status: read(box, file) }),
  };
});

testWrite('a watch that takes a new commit and pushes a scan', async (box) => {
  const git = (...args) => gitIn(box, ...args);
  async function pushCommit(file, text) {
    box.write(`own/manifests/${file}`, text);
    await git('own', 'add', '-A');
    await git('own', 'commit', '-qm', file);
    await git('own', 'push', '-q', '../remote', 'main');
  }
  const exported = async () => (await git('remote', 'show', 'main:disk.jsonl')).match(/(?<="path":")\w+|"end"/g).join();
  const args = ['watch', '--git', box.path('remote'), '--push', '--interval', '0.3s'];
  const isInForce = async () => read(box, 'data/inventory.json').includes(await git('remote', 'rev-parse', 'main'));
  const watchUntil = (names, env) =>
    runUntil(box, args, env, async () => (await exported()) === `${names},"end"` && isInForce());

  box.write('disk/a');
  await git('.', 'init', '-q', '--bare', '-b', 'main', 'remote');
  await git('.', 'init', '-qb', 'main', 'own');
  await pushCommit('disk.yaml', manifest('Catalog', 'disk', { source: box.path('disk'), export: '../disk.jsonl' }));
  await watchUntil('a');
  await git('own', 'pull', '-q', '../remote', 'main');
  await pushCommit('raw.yaml', manifest('FileType', 'raw', { extensions: 'cr2' }));
  box.write('disk/b');
  await box.alcove(['update', 'disk']);
  return {
    folders: ['data', 'remote'],
    within: /\/clones\//,
    write: (env) => watchUntil('a,b', env),
    look: async () => ({
      exported: await exported(),
      stored: await pathsOf(box, 'disk'),
      declared: JSON.parse(read(box, 'data/inventory.json')).data.resources.map(({ name }) => name),
    }),
  };
});

test.run();
