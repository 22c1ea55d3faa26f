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
import { qrCodeLines } from '../../../src/cli/qr-code.ts';
import { commandOf, loadCore, putGames, VIEW, views } from '../../support/board.js';
import { busyboxPath } from '../../support/busybox.js';
import { runDownloader } from '../../support/downloader.js';
import { commandPipe, misterLauncher } from '../../support/mister-launch.js';
import { flipMark, MisterMenu } from '../../support/mister-menu.js';
import { without } from '../../support/needs.js';
import { manifest } from '../../support/sandbox.js';
import { plugIn } from '../../support/serial-device.js';
import { assert, test } from '../../support/test.js';
import { qemu, tryAddons } from './addons.js';
import { insertCard } from './card.js';

const BUNDLER = join(import.meta.dirname, '../../../init/mister/bundle.js');
const PROGRAMS = ['qemu-arm-static', 'busybox', 'mkfs.exfat', 'mount.exfat-fuse', 'losetup', 'socat'];
const SLOWLY = 600_000;
const GAME = 'Moon Miner (USA).nes';
const OTHER_GAME = 'Turnip Rally (Europe).nes';
const OTHERS_LINES = '#!/bin/sh\necho other tool >/dev/null\nexit 0\n';

const given = parseArgs({ options: { node: { type: 'string' } } }).values.node;
const lack = without.root() || without.programs(...PROGRAMS);
if (lack) {
  console.error(`This test ${lack}.`);
  process.exit(1);
}

const stage = (text) => console.log(`${(performance.now() / 1000).toFixed(0).padStart(4)} s  ${text}`);

async function askRemote(address, operation, input) {
  const { origin, hash } = new URL(address);
  const headers = { authorization: `Bearer ${hash.replace('#token=', '')}`, 'content-type': 'application/json' };
  const response = await fetch(`${origin}/api/v1/${operation}`, {
    method: 'POST',
    headers,
    body: JSON.stringify(input),
  });
  return response.text();
}

test(
  'a card goes from the zip through two boots, a power cut and an update to Remove',
  async (box) => {
    const until = (check) => box.until(check, SLOWLY);
    const zip = box.path('alcove-mister.zip');
    const choice = given ? ['--node', resolve(process.env.INIT_CWD ?? '.', given)] : ['--without-node'];
    const outputs = ['--output', zip, '--base-url', 'https://example.org/alcove'];
    stage((await box.run(process.execPath, [BUNDLER, ...choice, ...outputs], { env: process.env })).stdout.trim());

    const card = await insertCard(box);
    const home = join(card.path, 'alcove');
    await box.run('busybox', ['unzip', '-q', zip, '-d', card.path]);
    const boardRoot = await debianRoot(ARMV7, BOARD_SUITE, ['nodejs', 'libatomic1']);
    const root = given ? boardRoot : await debianRoot(ARMV7, 'trixie', ['nodejs']);
    if (!given) box.write(`${home}/node/node`, fs.readFileSync(`${root}/usr/bin/node`));

    stage(await tryAddons(box, boardRoot, `${home}/new`));

    const PATH = await busyboxPath(box, 'qemu-arm-static');
    const ALCOVE_NODE = box.write(
      'emulated-node',
      `#!${PATH}/sh
    for folder in new download/new .; do node=${shellWord(home)}/$folder/node/node; [ ! -f "$node" ] || break; done
    exec qemu-arm-static ${qemu(root).map(shellWord).join(' ')} "$node" "$@"\n`,
    );
    fs.chmodSync(ALCOVE_NODE, 0o755);
    const env = {
      PATH,
      ALCOVE_NODE,
      ALCOVE_STALL_TIMEOUT: '24m',
      ALCOVE_REMOTE_LISTEN: '127.0.0.1:0',
      HOME: undefined,
      ALCOVE_HOME: undefined,
      ALCOVE_RUNTIME: undefined,
    };
    const sh = async (script, ...args) =>
      (await box.run(`${PATH}/sh`, [join(card.path, script), ...args], { env })).stdout;
    stage(
      `Node ${(await box.run(ALCOVE_NODE, ['-p', 'process.version + " " + process.arch'], { env })).stdout.trim()}`,
    );

    const games = putGames(box, 'fat/games/NES', GAME, OTHER_GAME);
    box.write(`${card.path}/_Console/NES_20240101.rbf`);
    const menu = `${card.path}/_Alcove`;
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
      const mounts = ['fat/_Alcove', ...(core === 'MENU' ? [] : [`fat/games/${core}/${VIEW}`])];
      await until(() => String(views(box)) === String(mounts));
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
    // Emulated, a read is so slow that under any other name it would pass for a copy.
    fs.symlinkSync('/bin/cat', box.path('MiSTer'));
    assert.equal((await box.run(box.path('MiSTer'), [`${view}/Region/USA/${GAME}`])).stdout, GAME);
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

    await switchTo('MENU');
    const untilInMenu = (folder, name) => until(async () => (await box.list(`${menu}/${folder}`)).includes(name));
    const launcher = GAME.replace('.nes', ' [NES].mgl');
    for (const folder of ['_Favorites', '_Recently Played', '_Genres/_Maze']) await untilInMenu(folder, launcher);
    const start = misterLauncher(box);
    const picked = await start(`${menu}/_Genres/_Maze/${launcher}`);
    assert.deepEqual([picked.rbf, picked.path], ['NES_20240101.rbf', `${games}/${GAME}`]);
    const commands = await commandPipe(box);
    assert.match(await sh('alcove/alcove', 'launch', 'turnip'), /Starting Turnip Rally/);
    assert.equal((await start(/^load_core (.*)\n$/.exec(commands())[1])).path, `${games}/${OTHER_GAME}`);
    await untilInMenu('_Recently Played, in Order', '_01 Turnip Rally (Europe)');
    stage('started a game from the main menu, and one by a word');

    const servers = () => box.processes().filter((pid) => /links\/server/.test(commandOf(pid)));
    assert.deepEqual(servers(), []);
    const shown = await sh('Scripts/Alcove_Remote.sh');
    const [address] = /^http:.*/m.exec(shown);
    assert.ok(shown.includes(qrCodeLines(address).join('\n')));
    assert.match(await (await fetch(address)).text(), /<html/);
    assert.match(await askRemote(address, 'searchGames', { args: ['moon'] }), /Moon Miner/);
    assert.match(await sh('Scripts/Alcove_Remote_Off.sh'), /is off/);
    await until(() => servers().length === 0);
    stage('turned the remote on, asked it for the games, and turned it off');

    // The first visit to a core, and the work that the last steps left, may write.
    for (const core of ['SNES', 'MENU', 'SNES']) await switchTo(core);
    assert.match(await sh('Scripts/Alcove_Status.sh'), /MisterMenu\/menu/);
    const written = await card.sectorsWritten();
    for (const core of ['NES', 'MENU', 'SNES', 'NES']) {
      await switchTo(core);
      await untilInMenu('_Favorites', launcher);
    }
    await sleep(3000);
    assert.equal(await card.sectorsWritten(), written);
    stage('four core switches and looks at the menu wrote no sector');

    runDownloader(box.path('downloader'), card.path);
    box.write(`${home}/program/of-the-older-version`);
    await card.cutPower();
    fs.rmSync(box.path('device'), { force: true });
    device = await boot();
    assert.ok(fs.existsSync(`${home}/download/installed`) && !fs.existsSync(`${home}/program/of-the-older-version`));
    assert.ok((await box.list(`${view}/Favorites`)).includes(GAME));
    assert.ok((await box.list(`${view}/Recently Played`)).includes(GAME));
    await device.say(`t\0dbchk\0fav/NES\0${GAME}\0\x04`);
    await device.expect('t\x001\0\x04', SLOWLY);
    stage('booted after a power cut, installed what update_all had fetched, with the favourite still there');

    assert.match(await sh('Scripts/Alcove_Remove.sh'), /will not start again/);
    assert.equal(fs.readFileSync(startup, 'utf8'), OTHERS_LINES);
    assert.deepEqual([views(box), fs.existsSync(menu)], [[], false]);
    await until(() => !box.processes().some((pid) => /qemu|S99alcove/.test(commandOf(pid))));
    assert.deepEqual(await box.list(games), [GAME, OTHER_GAME]);
    assert.match(await sh('alcove/alcove', 'db', 'get', 'fav/NES'), /Moon Miner/);
    stage('removed');
  },
  { timeout: 60 * 60_000 },
);

test.run();
