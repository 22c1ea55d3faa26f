import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { parseArgs } from 'node:util';
import { BOARD_SUITE, debianRoot } from '../../../scripts/cross/debian.js';
import { ARMV7 } from '../../../scripts/cross/targets.js';
import { shellWord } from '../../../src/base/quoting.ts';
import { commandOf, loadCore, putGames, VIEW, views } from '../../support/board.js';
import { busyboxPath } from '../../support/busybox.js';
import { flipMark, MisterMenu } from '../../support/mister-menu.js';
import { without } from '../../support/needs.js';
import { manifest } from '../../support/sandbox.js';
import { plugIn } from '../../support/serial-device.js';
import { assert, test } from '../../support/test.js';
import { insertCard } from './card.js';

const BUNDLER = join(import.meta.dirname, '../../../init/mister/bundle.js');
const PROGRAMS = ['qemu-arm-static', 'busybox', 'mkfs.exfat', 'mount.exfat-fuse', 'losetup', 'socat'];
const SLOWLY = 240_000;
const GAME = 'Moon Miner (USA).nes';
const OTHERS_LINES = '#!/bin/sh\necho other tool >/dev/null\nexit 0\n';

const given = parseArgs({ options: { node: { type: 'string' } } }).values.node;
const lack = without.root() || without.programs(...PROGRAMS);
if (lack) {
  console.error(`This test ${lack}.`);
  process.exit(1);
}

const stage = (text) => console.log(`${(performance.now() / 1000).toFixed(0).padStart(4)} s  ${text}`);
const qemu = (root) => ['-cpu', 'cortex-a9', '-L', root];

test(
  'a card goes from the zip through two boots and a power cut to Remove',
  async (box) => {
    const until = (check) => box.until(check, SLOWLY);
    const zip = box.path('alcove-mister.zip');
    const choice = given ? ['--node', resolve(process.env.INIT_CWD ?? '.', given)] : ['--without-node'];
    stage((await box.run(process.execPath, [BUNDLER, ...choice, '--output', zip], { env: process.env })).stdout.trim());

    const card = await insertCard(box);
    const home = join(card.path, 'alcove');
    await box.run('busybox', ['unzip', '-q', zip, '-d', card.path]);
    const boardRoot = await debianRoot(ARMV7, BOARD_SUITE, ['nodejs', 'libatomic1']);
    const root = given ? boardRoot : await debianRoot(ARMV7, 'trixie', ['nodejs']);
    if (!given) box.write(`${home}/node/node`, fs.readFileSync(`${root}/usr/bin/node`));

    // Debian 11's Node is too old for Alcove, but has the board's glibc, and can tell whether the addons load on it.
    const addons = (await box.run('find', [`${home}/new`, '-name', '*.node'])).stdout.trim().split('\n');
    assert.equal(addons.length, 3);
    const load = 'for (const file of process.argv.slice(1)) console.log(Object.keys(require(file)).length > 0)';
    const loaded = await box.run('qemu-arm-static', [
      ...qemu(boardRoot),
      `${boardRoot}/usr/bin/node`,
      '-e',
      load,
      ...addons,
    ]);
    assert.equal(loaded.stdout, 'true\n'.repeat(3));
    stage('the three addons load on glibc 2.31');

    const PATH = await busyboxPath(box, 'qemu-arm-static');
    const ALCOVE_NODE = box.write(
      'emulated-node',
      `#!${PATH}/sh
    node=${shellWord(home)}/new/node/node; [ -f "$node" ] || node=${shellWord(home)}/node/node
    exec qemu-arm-static ${qemu(root).map(shellWord).join(' ')} "$node" "$@"\n`,
    );
    fs.chmodSync(ALCOVE_NODE, 0o755);
    const env = {
      PATH,
      ALCOVE_NODE,
      ALCOVE_STALL_TIMEOUT: '4m',
      HOME: undefined,
      ALCOVE_HOME: undefined,
      ALCOVE_RUNTIME: undefined,
    };
    const sh = async (script, ...args) =>
      (await box.run(`${PATH}/sh`, [join(card.path, script), ...args], { env })).stdout;
    stage(
      `Node ${(await box.run(ALCOVE_NODE, ['-p', 'process.version + " " + process.arch'], { env })).stdout.trim()}`,
    );

    const games = putGames(box, 'fat/games/NES', GAME, 'Turnip Rally (Europe).nes');
    putGames(box, 'fat/games/SNES', 'Other.sfc');
    const startup = box.write(`${card.path}/linux/user-startup.sh`, OTHERS_LINES);
    loadCore(box, 'MENU');
    assert.match(await sh('Scripts/Alcove_Install.sh'), /FUSE works[^]*is installed/);
    await until(() => fs.existsSync(`${home}/manifests/STATUS.txt`));
    assert.match(await sh('Scripts/Alcove_Status.sh'), /is running[^]*MisterCore\/cores/);
    await sh('linux/user-startup.sh', 'stop');
    stage('installed');

    const link = manifest('SerialLink', 'screen', { device: box.path('device') });
    box.write(`${home}/manifests/Screen.yaml`, `\ufeff${link.replaceAll('\n', '\r\n')}`);
    const switchTo = async (core) => {
      loadCore(box, core);
      await until(() => String(views(box)) === (core === 'MENU' ? '' : `fat/games/${core}/${VIEW}`));
      if (core !== 'MENU') await box.list(`${card.path}/games/${core}/${VIEW}`);
    };
    const boot = async () => {
      const device = await plugIn(box);
      loadCore(box, 'MENU');
      await sh('linux/user-startup.sh', 'start');
      await device.expect('dummy\0\x04core\0MENU\0\x04rom\0\0\x04', SLOWLY);
      await switchTo('NES');
      await device.expect('core\0NES\0\x04', SLOWLY);
      return device;
    };
    let device = await boot();
    stage('booted, with a view and a serial link');

    const view = `${games}/${VIEW}`;
    assert.equal((await box.run('cat', [`${view}/Region/USA/${GAME}`])).stdout, GAME);
    await device.expect(`rom\0${GAME}\0\x04`, SLOWLY);
    await until(async () => (await box.list(`${view}/Recently Played`)).includes(GAME));
    await flipMark(await MisterMenu.at(view), GAME, [/Favorite/]);
    await until(async () => (await box.list(`${view}/Favorites`)).includes(GAME));
    stage('played a game, and made it a favourite');

    // No row has the game's name, so only its checksum can find it.
    const genres = `game (\n comment "Renamed (USA)"\n genre Maze\n rom ( crc ${crc32(GAME).toString(16)} )\n)\n`;
    const server = http.createServer((request, response) =>
      request.url.startsWith('/genre/Nintendo%20-%20Nintendo%20Ent')
        ? response.end(genres)
        : response.writeHead(404).end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    box.finally(() => server.close());
    env.ALCOVE_METADATA_URL = `http://127.0.0.1:${server.address().port}`;
    assert.match(await sh('Scripts/Alcove_Get_Metadata.sh'), /1 fetched[^]*CC BY-SA/);
    await until(async () => (await box.list(view)).includes('Genre'));
    assert.ok((await box.list(`${view}/Genre/Maze`)).includes(GAME));
    stage('fetched metadata, and matched a game by its checksum');

    await switchTo('SNES');
    const written = await card.sectorsWritten();
    for (const core of ['NES', 'MENU', 'SNES', 'NES']) await switchTo(core);
    await sleep(3000);
    assert.equal(await card.sectorsWritten(), written);
    stage('four core switches wrote no sector');

    await card.cutPower();
    fs.rmSync(box.path('device'), { force: true });
    device = await boot();
    assert.ok((await box.list(`${view}/Favorites`)).includes(GAME));
    assert.ok((await box.list(`${view}/Recently Played`)).includes(GAME));
    await device.say(`t\0dbchk\0fav/NES\0${GAME}\0\x04`);
    await device.expect('t\x001\0\x04', SLOWLY);
    stage('booted after a power cut, with the favourite still there');

    assert.match(await sh('Scripts/Alcove_Remove.sh'), /will not start again/);
    assert.equal(fs.readFileSync(startup, 'utf8'), OTHERS_LINES);
    assert.deepEqual(views(box), []);
    await until(() => !box.processes().some((pid) => /qemu|S99alcove/.test(commandOf(pid))));
    assert.deepEqual(await box.list(games), [GAME, 'Turnip Rally (Europe).nes']);
    assert.match(await sh('alcove/alcove', 'db', 'get', 'fav/NES'), /Moon Miner/);
    stage('removed');
  },
  { timeout: 30 * 60_000 },
);

test.run();
