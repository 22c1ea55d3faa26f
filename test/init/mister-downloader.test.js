// Installing and updating through update_all, with BusyBox and this machine's Node.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { checksumList } from '../../init/mister/bundle/checksums.js';
import { checkedBaseUrl, writeDownloaderFolder } from '../../init/mister/bundle/downloader.js';
import { filesBelow } from '../../scripts/cross/packages.js';
import { shellWord } from '../../src/base/quoting.ts';
import { commandOf, loadCore, putGames, untilStarterViews, VIEW, writesBelow } from '../support/board.js';
import { busyboxPath } from '../support/busybox.js';
import { databaseIn, runDownloader } from '../support/downloader.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');
const CARD = 'mister/media/fat';
const HOME = `${CARD}/alcove`;
const BASE_URL = 'https://example.org/alcove/';
const NODE = Buffer.from(`#!/bin/sh\nexec ${shellWord(process.execPath)} "$@"\n`);

/** Publishes this checkout's build, or as much of it as Install and a view need, with a file that tells its edition. */
function publish(box, edition, { lacking = /^$/ } = {}) {
  const unneeded =
    /^dist\/(cache|types|library|web|man|threads\/media|commands\/(?!(apply|down|setup|watch|status|db)\.))/;
  const names = ['dist', 'init'].flatMap((folder) => filesBelow(join(ROOT, folder)).map((file) => join(folder, file)));
  const program = ['package.json', ...names]
    .filter((name) => !unneeded.test(name) && !lacking.test(name))
    .map((name) => [name, join(ROOT, name)]);
  program.push(['edition', Buffer.from(edition)]);
  const release = [...program, checksumList(program)].map(([name, source]) => [`program/${name}`, source]);
  return writeDownloaderFolder(box.path('served'), BASE_URL, [...release, ['node/node', NODE]]);
}

test("the database is in the Downloader's format, and names nothing that is the user's or that Alcove runs from", async (box) => {
  const release = (edition) => [
    ['program/edition', Buffer.from(edition)],
    ['node/node', NODE],
  ];
  const served = box.path('served');
  assert.equal(await writeDownloaderFolder(served, BASE_URL, release('1')), `${BASE_URL}alcove.json`);
  const dropIn = fs.readFileSync(join(served, 'downloader_alcove.ini'), 'utf8');
  assert.equal(dropIn, `[alcove]\ndb_url = ${BASE_URL}alcove.json\n`);
  const { v, db_id: id, timestamp, files, folders } = databaseIn(served);
  assert.deepEqual([v, id, Number.isInteger(timestamp)], [1, 'alcove', true]);
  for (const [path, { url, tags }] of Object.entries(files)) {
    assert.match(path, /^(Scripts\/Alcove_\w+\.sh|alcove\/(alcove|README\.txt|download\/[\w.]+))$/);
    assert.ok(dirname(path) in folders && url.startsWith(BASE_URL) && tags.includes('essential'), path);
  }
  const fetched = runDownloader(served, box.path(CARD));
  for (const entry of ['Install', 'Remote', 'Remote_Off']) assert.ok(fetched.includes(`Scripts/Alcove_${entry}.sh`));

  await writeDownloaderFolder(served, BASE_URL, release('2'));
  const changed = runDownloader(served, box.path(CARD));
  assert.deepEqual(changed, ['alcove/download/program.zip', 'alcove/download/MD5SUMS']);
  assert.equal(databaseIn(served).files[changed[1]].reboot, true);
});

test('a base address is that of a folder on a public web server', () => {
  assert.equal(checkedBaseUrl('https://example.org/my alcove'), 'https://example.org/my%20alcove/');
  assert.equal(checkedBaseUrl(BASE_URL), BASE_URL);
  for (const text of ['', 'example.org/a', 'file:///a', 'https://example.org/?a', 'https://me:secret@example.org/']) {
    assert.throws(() => checkedBaseUrl(text), /must be a folder's plain address/);
  }
  for (const host of ['localhost:8000', '127.0.0.1', '192.168.1.5', '[::1]', '[fd00::1]']) {
    assert.throws(() => checkedBaseUrl(`http://${host}/`), /must be a public address/);
  }
});

test(
  'a download leaves a running Alcove alone, and is installed at the next boot if it is whole and works',
  async (box) => {
    const env = { PATH: await busyboxPath(box), HOME: undefined, ALCOVE_HOME: undefined, ALCOVE_RUNTIME: undefined };
    const sh = async (script, args = [], code = 0) =>
      (await box.run(`${env.PATH}/sh`, [box.path(CARD, script), ...args], { env, code })).stdout;
    const update = (skip) => runDownloader(box.path('served'), box.path(CARD), skip);
    const read = (name) => fs.readFileSync(box.path(HOME, name), 'utf8');
    const cutPower = async () => {
      await box.until(() => {
        const pids = box.processes();
        for (const pid of pids) process.kill(pid, 'SIGKILL');
        return pids.length === 0;
      });
      for (const { path } of box.mounts()) await box.run('umount', ['-lc', path]);
      fs.rmSync(box.path('mister/run'), { recursive: true });
    };
    const untilWatching = () => box.until(() => box.processes().some((pid) => / watch /.test(commandOf(pid))), 90_000);
    const reboot = async () => {
      await cutPower();
      await sh('linux/user-startup.sh', ['start']);
      await untilWatching();
      return read('program/edition');
    };
    fs.symlinkSync(join(ROOT, 'node_modules'), join(box.mkdir(HOME), 'node_modules'));
    putGames(box, 'fat/games/NES', 'A.nes');
    loadCore(box, 'NES');

    await publish(box, 'first');
    update();
    assert.match(await sh('Scripts/Alcove_Status.sh', [], 1), /not installed yet/);
    assert.match(await sh('Scripts/Alcove_Install.sh'), /is installed/);
    assert.deepEqual(update(), []);
    await untilStarterViews(box, 'fat/games/NES');
    await sh('alcove/alcove', ['db', 'put', 'fav/NES', 'A.nes']);
    fs.appendFileSync(box.path(HOME, 'manifests/cores.yaml'), '# mine\n');

    await publish(box, 'broken', { lacking: /^dist\/mounts/ });
    const running = await writesBelow(box, `${HOME}/program`);
    update('alcove/download/program.zip');
    assert.match(await sh('Scripts/Alcove_Install.sh', [], 1), /has not fetched all/);
    update();
    assert.equal(await writesBelow(box, `${HOME}/program`), running);
    assert.match(await sh('Scripts/Alcove_Status.sh'), /not installed yet[^]*is running/);
    assert.equal(await reboot(), 'first');
    assert.match(await sh('Scripts/Alcove_Status.sh'), /could not be installed/);
    const refused = await writesBelow(box, `${HOME}/download`);
    assert.equal(await reboot(), 'first');
    assert.equal(await writesBelow(box, `${HOME}/download`), refused);

    await publish(box, 'second');
    update();
    const node = await writesBelow(box, `${HOME}/node`);
    await cutPower();
    await sh('linux/user-startup.sh', ['start']);
    await box.until(() => fs.existsSync(box.path(HOME, 'download/new/program')));
    assert.match(await sh('Scripts/Alcove_Install.sh', [], 1), /is being updated/);
    assert.equal(await reboot(), 'second');
    await untilStarterViews(box, 'fat/games/NES');
    assert.deepEqual(await box.list(`${CARD}/games/NES/${VIEW}/Favorites`), ['A.nes']);
    assert.match(read('manifests/cores.yaml'), /# mine\n$/);
    assert.equal(await writesBelow(box, `${HOME}/node`), node);
    assert.match(await sh('Scripts/Alcove_Status.sh'), /^Alcove \S+\nAlcove is running/);

    await publish(box, 'third');
    update();
    await cutPower();
    await sh('linux/user-startup.sh', ['start']);
    await box.until(() => fs.existsSync(box.path(HOME, 'download/new/program')));
    await sh('linux/user-startup.sh', ['restart']);
    await untilWatching();
    assert.equal(read('program/edition'), 'third');
    await sh('linux/user-startup.sh', ['stop']);
  },
  { skip: without.root() || without.programs('busybox'), timeout: 300_000 },
);

test.run();
