import fs from 'node:fs';
import { dirname } from 'node:path';
import { assert, test } from '../support/test.js';
import { SLOWLY, TARBALL, tryMainJob, tryMedia } from './main-job.js';

/** Loads every package of an installed tree, and serialport's addon with it. */
const LOAD_EVERY_PACKAGE = `
  const load = require('module').createRequire(process.argv[1] + '/');
  const { dependencies } = load('./package.json');
  // Only its addon is used, and not its JavaScript.
  delete dependencies['fuse-native'];
  for (const name of Object.keys(dependencies)) if (name !== 'sharp') load(name);`;

/** Installs below `prefix` in the sandbox, where every compiler fails. Returns a shell that has the commands. */
async function install(box, flags = []) {
  for (const name of ['cc', 'c++', 'gcc', 'g++', 'make', 'python', 'python3']) {
    fs.chmodSync(box.write(`no-compiler/${name}`, '#!/bin/sh\nexit 1\n'), 0o755);
  }
  const PATH = [box.path('prefix/bin'), box.path('no-compiler'), dirname(process.execPath), process.env.PATH].join(':');
  // npm needs the user's own settings, to find the registry.
  const env = { ...process.env, PATH, npm_config_prefix: box.path('prefix'), npm_config_global_prefix: undefined };
  const { stderr } = await box.run('npm', ['install', '-g', ...flags, TARBALL], { env });
  assert.doesNotMatch(stderr, /warn/);
  return async (line) => (await box.run('sh', ['-c', line], { env: { PATH } })).stdout;
}

test(
  'the tarball installs with no compiler, no flag and no warning, and does the main job',
  async (box) => {
    const shell = await install(box);
    const installed = box.path('prefix/lib/node_modules/alcove');
    await tryMainJob(box, shell);
    await tryMedia(box, shell);
    await box.run(process.execPath, ['-e', LOAD_EVERY_PACKAGE, installed]);
    assert.ok((await box.list('run/bytecode')).some((name) => name.startsWith('plain-find-')));
    assert.ok(fs.existsSync(box.path('prefix/share/man/man1/alcove.1')));

    // With a server, the compiled alcove-locate needs no Node.
    await shell('alcove add server search');
    assert.match(await shell('ALCOVE_NODE=false alcove-locate Moon'), /Moon Song\.mp3\n$/);
    await shell('alcove down && ALCOVE_FUSE_ADDON=stock alcove apply');
    assert.equal(await shell('cat ~/Alcove/music/*'), 'la la');
    await shell('alcove down');

    const program = `import * as library from 'alcove'; console.log(Object.keys(library).length > 0)`;
    const loaded = await box.run(process.execPath, ['--input-type=module', '-e', program], {
      cwd: box.path('prefix/lib'),
    });
    assert.equal(loaded.stdout, 'true\n');
  },
  SLOWLY,
);

test(
  'the tarball installs with no registry, and then lacks only thumbnails',
  async (box) => {
    const shell = await install(box, ['--offline', '--cache', box.mkdir('empty-cache')]);
    await tryMainJob(box, shell, { hasSharp: false });
  },
  SLOWLY,
);
