// The card's scripts, with BusyBox and this machine's Node. test/mister/run.js runs them with the ARM files.
import fs from 'node:fs';
import { join } from 'node:path';
import { commandOf, loadCore, putGames, untilViews, VIEW } from '../support/board.js';
import { busyboxPath } from '../support/busybox.js';
import { without } from '../support/needs.js';
import { peekStore } from '../support/older-tools.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');
const HOME = 'mister/media/fat/alcove';
const needsBoard = { skip: without.root() || without.programs('busybox'), timeout: 120_000 };

function unpack(box) {
  for (const name of ['dist', 'init', 'package.json']) {
    fs.cpSync(join(ROOT, name), box.path(HOME, 'new/program', name), { recursive: true });
  }
  fs.symlinkSync(join(ROOT, 'node_modules'), box.path(HOME, 'new/program/node_modules'));
  fs.symlinkSync(process.execPath, join(box.mkdir(`${HOME}/new/node`), 'node'));
}

/** Unpacks, and returns the way to run a script below the folder `alcove`, as at boot: with no HOME. */
async function freshCard(box) {
  unpack(box);
  const env = { PATH: await busyboxPath(box), HOME: undefined, ALCOVE_HOME: undefined, ALCOVE_RUNTIME: undefined };
  return async (script, args = [], code = 0) =>
    (await box.run(`${env.PATH}/sh`, [box.path(HOME, script), ...args], { env, code })).stdout;
}

const INSTALL = 'new/program/init/mister/install.sh';
const SERVICE = 'program/init/S99alcove';
const watches = (box) => box.processes().filter((pid) => /^\S+node \S+alcove.cjs watch/.test(commandOf(pid)));
const statusText = (box) => fs.readFileSync(box.path(HOME, 'manifests/STATUS.txt'), 'utf8');

test(
  'Install changes nothing where Node or FUSE does not work',
  async (box) => {
    const sh = await freshCard(box);
    const listing = async () => (await box.run('find', [box.path('mister/media')])).stdout;
    fs.rmSync(box.path(HOME, 'new/program/dist/mounts'), { recursive: true });
    const before = await listing();
    assert.match(await sh(INSTALL, [], 1), /could not mount[^]*Nothing was changed/);
    assert.equal(await listing(), before);
    fs.rmSync(box.path(HOME, 'new/node/node'));
    assert.match(await sh(INSTALL, [], 1), /Node is missing/);
    box.write(`${HOME}/new/node/node`, 'cut off');
    assert.match(await sh(INSTALL, [], 1), /Node (is missing|does not run)/);
  },
  needsBoard,
);

test(
  'a newer zip keeps manifests and data, and leaves no file of the older',
  async (box) => {
    const sh = await freshCard(box);
    putGames(box, 'fat/games/NES', 'A.nes');
    loadCore(box, 'NES');
    await sh(INSTALL);
    await untilViews(box, 'fat/games/NES');
    await sh('program/init/mister/alcove.sh', ['db', 'put', 'fav/NES', 'A.nes']);
    fs.appendFileSync(box.path(HOME, 'manifests/cores.yaml'), '# mine\n');
    box.write(`${HOME}/program/dist/stale.cjs`);
    unpack(box);
    assert.match(await sh('program/init/mister/status.sh'), /unpacked but not installed[^]*is running/);
    await sh(INSTALL);
    await untilViews(box, 'fat/games/NES');
    assert.deepEqual(await box.list(`mister/media/fat/games/NES/${VIEW}/Favorites`), ['A.nes']);
    assert.match(fs.readFileSync(box.path(HOME, 'manifests/cores.yaml'), 'utf8'), /# mine\n$/);
    assert.ok(!fs.existsSync(box.path(HOME, 'program/dist/stale.cjs')));
    assert.deepEqual(await box.list(HOME), ['data', 'manifests', 'node', 'program']);
  },
  needsBoard,
);

test(
  'the service keeps one watch running, names a mistake in STATUS.txt, and stops whole',
  async (box) => {
    const sh = await freshCard(box);
    putGames(box, 'fat/games/NES', 'A.nes');
    loadCore(box, 'NES');
    await sh(INSTALL);
    await sh(SERVICE, ['start']);
    await untilViews(box, 'fat/games/NES');
    const [first, ...more] = watches(box);
    assert.deepEqual(more, []);
    process.kill(first, 'SIGKILL');
    await box.until(() => watches(box).some((pid) => pid !== first));

    const starter = fs.readFileSync(box.path(HOME, 'manifests/cores.yaml'), 'utf8');
    box.write(`${HOME}/manifests/cores.yaml`, `\ufeff${starter.replace('core:', 'coer:').replaceAll('\n', '\r\n')}`);
    await box.until(() => /cores\.yaml:8.*coer[^]*\r\n$/.test(statusText(box)));
    // The last good manifests outlive a restart.
    await sh(SERVICE, ['restart']);
    await untilViews(box, 'fat/games/NES');

    await sh(SERVICE, ['stop']);
    await box.until(() => box.processes().length === 0);
    assert.deepEqual(box.mounts(), []);
    assert.match(await sh(SERVICE, ['status'], 3), /not running/);
  },
  needsBoard,
);

test(
  "Install takes over Peek's data and its place, and Remove gives the place back",
  async (box) => {
    const sh = await freshCard(box);
    box.write('mister/media/fat/peek/data/data.mdb', peekStore({ 'fav/NES': ['A.nes'] }));
    const program = box.write('mister/media/fat/peek/peek', 'program');
    const service = box.write('mister/etc/init.d/S99peek', `echo "$1" >${box.path('peek-was-told')}\n`);
    await sh(INSTALL);
    assert.equal(fs.readFileSync(box.path('peek-was-told'), 'utf8'), 'stop\n');
    assert.deepEqual([program, service].map(fs.existsSync), [false, false]);
    const alcove = (...args) => sh('program/init/mister/alcove.sh', args);
    assert.match(await alcove('db', 'getpre', 'fav/'), /Data: fav\//);
    await alcove('validate');

    await alcove('db', 'delpre', 'fav/');
    await sh('program/init/mister/install.sh');
    assert.doesNotMatch(await alcove('db', 'getpre', 'fav/'), /Data: fav\//);
    await sh('program/init/mister/remove.sh');
    assert.deepEqual([program, service].map(fs.existsSync), [true, true]);
  },
  needsBoard,
);

test.run();
