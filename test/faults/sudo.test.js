// `sudo -E` runs Alcove as root with the user's HOME, ALCOVE_HOME and ALCOVE_RUNTIME.
import fs from 'node:fs';
import { pathsFrom, ROOT_RUNTIME_BASE } from '../../src/base/paths.ts';
import { storeId } from '../../src/base/runtime-folder.ts';
import { without } from '../support/needs.js';
import { NOBODY } from '../support/ordinary-user.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const needsRoot = { skip: without.root() || without.programs('setpriv') };

/** Declares a catalog, gives the sandbox to an ordinary user, and returns a function that runs Alcove as that user. */
async function handOver(box) {
  box.write('disk/a.txt', 'a');
  box.declare('Catalog', 'disk', { source: box.path('disk') });
  // Where root works instead of the user's ALCOVE_RUNTIME.
  box.finally(() => fs.rmSync(`${ROOT_RUNTIME_BASE}/${storeId(pathsFrom(box.env))}`, { recursive: true, force: true }));
  await box.run('chown', ['-R', `${NOBODY}:${NOBODY}`, box.dir]);
  const asUser = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups', process.execPath, ALCOVE];
  return (args, options) => box.run('setpriv', [...asUser, ...args], options);
}

async function rootsFiles(box) {
  return (await box.run('find', [box.dir, '-uid', '0'])).stdout;
}

const WRITERS = [
  ['apply', '-f', 'manifests'],
  ['update', 'disk'],
  ['down'],
  ['undo', 'disk'],
  ['rm', 'disk', '--purge'],
  ['rename', 'disk', 'other'],
  ['add', 'catalog', 'second', 'disk'],
  ['watch'],
];

test(
  "root may read a user's store, and is refused whatever would write to it",
  async (box) => {
    const user = await handOver(box);
    await user(['apply', '-f', 'manifests']);
    box.write('disk/b.txt', 'b');
    fs.chownSync(box.path('disk/b.txt'), NOBODY, NOBODY);
    await user(['update', 'disk']);
    // As after a reboot.
    fs.rmSync(box.path('run'), { recursive: true });

    assert.match((await box.alcove(['find', 'a.txt'])).stdout, /a\.txt/);
    for (const args of [['ls', 'disk'], ['du', 'disk'], ['status'], ['plan']]) await box.alcove(args);
    for (const args of WRITERS) {
      const { code, stdout, stderr } = await box.alcove(args, { code: 'any', timeout: 20_000 });
      assert.match(stdout + stderr, /belongs to user 65534/, args.join(' '));
      assert.notEqual(code, 0);
      assert.equal(await rootsFiles(box), '', args.join(' '));
    }
    assert.deepEqual(fs.readdirSync(box.path('manifests')), ['disk.yaml']);
    await user(['update', 'disk']);
  },
  { ...needsRoot, timeout: 120_000 },
);

test(
  "a first run as root makes nothing in a user's home",
  async (box) => {
    delete box.env.ALCOVE_HOME;
    const user = await handOver(box);
    for (const args of [['apply', '-f', 'manifests'], ['init', 'home/alcove'], ['doctor'], ['setup', 'aliases']]) {
      await box.alcove(args, { code: 'any' });
      assert.equal(await rootsFiles(box), '', args.join(' '));
    }
    await user(['apply', '-f', 'manifests']);
  },
  needsRoot,
);

test(
  'a first run through sudo does not make the data folder that its user names',
  async (box) => {
    await handOver(box);
    const env = { HOME: box.path('elsewhere'), SUDO_UID: String(NOBODY) };
    const { stdout, stderr } = await box.alcove(['apply', '-f', 'manifests'], { env, code: 1 });
    assert.match(stdout + stderr, /belongs to user 65534/);
    assert.equal(fs.existsSync(box.path('data')), false);
  },
  needsRoot,
);

test(
  'root keeps using a store of its own in a folder that a user owns',
  async (box) => {
    box.write('disk/a.txt', 'a');
    box.declare('Catalog', 'disk', { source: box.path('disk') });
    await box.alcove(['apply', '-f', 'manifests']);
    fs.chownSync(box.path('data'), NOBODY, NOBODY);
    box.write('disk/b.txt', 'b');
    await box.alcove(['update', 'disk']);
    assert.match((await box.alcove(['find', 'b.txt'])).stdout, /b\.txt/);
  },
  needsRoot,
);

test(
  'a user who is already locked out is told how to get back in',
  async (box) => {
    const user = await handOver(box);
    await user(['apply', '-f', 'manifests']);
    fs.chownSync(box.path('data/inventory.json'), 0, 0);
    const { stdout, stderr } = await user(['status'], { code: 1 });
    assert.match(stdout + stderr, /chown -R/);
  },
  needsRoot,
);

test.run();
