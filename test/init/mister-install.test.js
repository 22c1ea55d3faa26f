// The card's scripts, with BusyBox and this machine's Node. test/mister/run.js runs them with the ARM files.
import fs from 'node:fs';
import { join } from 'node:path';
import { checksumList } from '../../init/mister/bundle/checksums.js';
import { qrCodeLines } from '../../src/cli/qr-code.ts';
import { commandOf, loadCore, putGames, untilStarterViews, VIEW } from '../support/board.js';
import { busyboxPath } from '../support/busybox.js';
import { without } from '../support/needs.js';
import { peekStore } from '../support/older-tools.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');
const HOME = 'mister/media/fat/alcove';
const STARTUP = 'mister/media/fat/linux/user-startup.sh';
const WATCH = 'dist/commands/watch.cjs';
const needsBoard = { skip: without.root() || without.programs('busybox'), timeout: 120_000 };

function unpack(box) {
  for (const name of ['dist', 'init', 'package.json']) {
    fs.cpSync(join(ROOT, name), box.path(HOME, 'new/program', name), { recursive: true });
  }
  const [list, sums] = checksumList([[WATCH, box.path(HOME, 'new/program', WATCH)]]);
  box.write(`${HOME}/new/program/${list}`, sums);
  fs.symlinkSync(join(ROOT, 'node_modules'), box.path(HOME, 'new/program/node_modules'));
  fs.symlinkSync(process.execPath, join(box.mkdir(`${HOME}/new/node`), 'node'));
}

/** Unpacks, and returns the way to run a script below the folder `alcove`, as at boot: with no HOME. */
async function freshCard(box, variables = {}) {
  unpack(box);
  const env = { PATH: await busyboxPath(box), HOME: undefined, ALCOVE_HOME: undefined, ALCOVE_RUNTIME: undefined };
  Object.assign(env, variables);
  return async (script, args = [], code = 0) =>
    (await box.run(`${env.PATH}/sh`, [box.path(HOME, script), ...args], { env, code })).stdout;
}

const INSTALL = 'new/program/init/mister/install.sh';
const REMOVE = 'program/init/mister/remove.sh';
const STATUS = 'program/init/mister/status.sh';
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
    await untilStarterViews(box, 'fat/games/NES');
    await sh('program/init/mister/alcove.sh', ['db', 'put', 'fav/NES', 'A.nes']);
    fs.appendFileSync(box.path(HOME, 'manifests/cores.yaml'), '# mine\n');
    box.write(`${HOME}/program/dist/stale.cjs`);
    unpack(box);
    assert.match(await sh(STATUS), /unpacked but not installed[^]*is running/);
    await sh(INSTALL);
    await untilStarterViews(box, 'fat/games/NES');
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
    await untilStarterViews(box, 'fat/games/NES');
    const [first, ...more] = watches(box);
    assert.deepEqual(more, []);
    process.kill(first, 'SIGKILL');
    await box.until(() => watches(box).some((pid) => pid !== first));

    box.write(`${HOME}/manifests/snes.yaml.txt`);
    box.write(`${HOME}/manifests/nes.yaml`, manifest('FacetImport', 'nes', { collection: 'NES', file: 'gamelst.xml' }));
    await box.until(() => /snes\.yaml\.txt is not read[^]*nes is waiting: .*gamelst\.xml/.test(statusText(box)));

    const starter = fs.readFileSync(box.path(HOME, 'manifests/cores.yaml'), 'utf8');
    box.write(`${HOME}/manifests/cores.yaml`, `\ufeff${starter.replace('core:', 'coer:').replaceAll('\n', '\r\n')}`);
    await box.until(() => /cores\.yaml:8.*coer[^]*\r\n$/.test(statusText(box)));
    // The last good manifests outlive a restart.
    await sh(SERVICE, ['restart']);
    await untilStarterViews(box, 'fat/games/NES');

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
    // Nothing on / is changed, since that may be read-only at Remove.
    assert.deepEqual([program, service].map(fs.existsSync), [false, true]);
    const alcove = (...args) => sh('program/init/mister/alcove.sh', args);
    assert.match(await alcove('db', 'getpre', 'fav/'), /Data: fav\//);
    await alcove('validate');

    await alcove('db', 'delpre', 'fav/');
    await sh('program/init/mister/install.sh');
    assert.doesNotMatch(await alcove('db', 'getpre', 'fav/'), /Data: fav\//);
    assert.ok(fs.existsSync(service));
    await sh(REMOVE);
    assert.deepEqual([program, service].map(fs.existsSync), [true, true]);
  },
  needsBoard,
);

test(
  'Peek goes on starting until Alcove does, and one whose program is elsewhere is turned off by its boot script',
  async (box) => {
    const sh = await freshCard(box);
    const service = box.write('mister/etc/init.d/S99peek', ':\n');
    box.write(STARTUP, Buffer.from('\ufeff#!/bin/sh\r\n', 'utf16le'));
    assert.match(await sh(INSTALL, [], 1), /could not be added/);
    assert.ok(fs.existsSync(service));
    fs.rmSync(box.path(STARTUP));
    await sh('program/init/mister/install.sh');
    assert.deepEqual(await box.list('mister/etc/init.d'), ['off-for-alcove.S99peek']);
    await sh(REMOVE);
    assert.deepEqual(await box.list('mister/etc/init.d'), ['S99peek']);
  },
  needsBoard,
);

test(
  'a zip that is half unpacked never replaces what works, and Install goes on after a power cut',
  async (box) => {
    const sh = await freshCard(box);
    await sh(INSTALL);
    assert.match(await sh(STATUS), /^Alcove \S+\nAlcove is running/);
    unpack(box);
    const whole = fs.readFileSync(box.path(HOME, 'new/program', WATCH));
    box.write(`${HOME}/new/program/${WATCH}`, whole.subarray(0, 4096));
    // The menu runs the older script when the newer is among the missing files.
    for (const script of [INSTALL, 'program/init/mister/install.sh'])
      assert.match(await sh(script, [], 1), /missing or damaged[^]*Nothing was changed/);
    await sh(SERVICE, ['stop']);

    box.write(`${HOME}/new/program/${WATCH}`, whole);
    fs.renameSync(box.path(HOME, 'new/node/node'), box.path(HOME, 'new/node/LICENSE'));
    fs.renameSync(box.path(HOME, 'program'), box.path(HOME, 'old'));
    await sh(INSTALL);
    assert.deepEqual(await box.list(HOME), ['data', 'manifests', 'node', 'program']);
    assert.deepEqual(await box.list(`${HOME}/node`), ['node']);
  },
  needsBoard,
);

test(
  'Status tells when Alcove will not start at boot, and Remove needs no Node',
  async (box) => {
    const sh = await freshCard(box);
    const theirs = '#!/bin/sh\nother-tool "$1"\nexit 0\n';
    const read = () => fs.readFileSync(box.path(STARTUP), 'utf8');
    box.write(STARTUP, theirs);
    await sh(INSTALL);
    await sh(SERVICE, ['stop']);
    const installed = read();
    box.write(STARTUP, installed.replaceAll('\n', '\r\n'));
    assert.match(await sh(STATUS, [], 3), /saved for Windows/);

    fs.rmSync(box.path(HOME, 'node/node'));
    const damaged = installed.replace('# <<< alcove <<<\n', '');
    box.write(STARTUP, damaged);
    assert.match(await sh(REMOVE, [], 1), /is damaged/);
    assert.equal(read(), damaged);
    box.write(STARTUP, installed);
    await sh(REMOVE);
    assert.equal(read(), theirs);
    assert.match(await sh(STATUS, [], 3), /does not start at boot/);
  },
  needsBoard,
);

test(
  'the remote is off until it is asked for, shows its address as a QR code, and outlives a restart',
  async (box) => {
    const sh = await freshCard(box, { ALCOVE_REMOTE_LISTEN: '127.0.0.1:0' });
    const [on, off] = ['remote.sh', 'remote-off.sh'].map((name) => `program/init/mister/${name}`);
    const servers = () => box.processes().filter((pid) => /links\/server/.test(commandOf(pid)));
    await sh(INSTALL);
    const starters = await box.list(`${HOME}/manifests`);
    assert.match(await sh(off), /is off/);
    assert.deepEqual(servers(), []);

    const [address, ...rest] = (await sh(on)).split('\n').filter((line) => !line.startsWith('Starting'));
    assert.deepEqual(rest.slice(0, -3), qrCodeLines(address));
    assert.match(rest.at(-3), /No phone can reach/);
    assert.match(await (await fetch(address)).text(), /<html/);
    assert.equal(servers().length, 1);

    await sh(SERVICE, ['restart']);
    await box.until(() => servers().length === 1);
    assert.ok((await sh(on)).includes(new URL(address).hash));

    assert.match(await sh(off), /is off/);
    await box.until(() => servers().length === 0);
    const yamlOf = (names) => names.filter((name) => name.endsWith('.yaml'));
    assert.deepEqual(yamlOf(await box.list(`${HOME}/manifests`)), yamlOf(starters));
  },
  needsBoard,
);

test(
  'watch.log keeps its newest lines in two files of bounded length',
  async (box) => {
    const sh = await freshCard(box);
    const chatter = `#!/bin/sh\n[ "$2" = watch ] || exit 0\nseq 1200\nprintf '%05000d\\n' 0\nwhile sleep 1; do :; done\n`;
    fs.chmodSync(box.write(`${HOME}/node/node`, chatter), 0o755);
    await sh(`new/${SERVICE}`, ['start']);
    const linesOf = (name) =>
      fs.readFileSync(box.path('mister/run/alcove/service', name), 'utf8').trimEnd().split('\n');
    await box.until(() => linesOf('watch.log').at(-1) === '0'.repeat(1000));
    const kept = [...linesOf('watch.log.old'), ...linesOf('watch.log')];
    assert.deepEqual([kept.length, kept[0], kept.at(-2)], [701, '501', '1200']);
    await sh(`new/${SERVICE}`, ['stop']);
  },
  needsBoard,
);

test.run();
