// `alcove metadata`, against a server of the test's own.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { putGames } from '../support/board.js';
import { assert, test } from '../support/test.js';

const SCRIPT = join(import.meta.dirname, '../../init/mister/get-metadata.sh');
const NES = 'Nintendo - Nintendo Entertainment System.dat';
const dat = (genre) => `clrmamepro (\n\tname "NES"\n)\ngame (\n\tcomment "A"\n\tgenre "${genre}"\n\trom ( crc 1 )\n)\n`;

test('the script fetches the systems that have games, credits them, and keeps old files when it fails', async (box) => {
  const asked = [];
  let answer = (response) => response.end(dat('Action'));
  const server = http.createServer((request, response) => {
    asked.push(decodeURIComponent(request.url));
    if (asked.at(-1) === `/genre/${NES}`) answer(response);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  box.finally(() => server.close());
  const env = { ALCOVE_METADATA_URL: `http://127.0.0.1:${server.address().port}` };
  putGames(box, 'fat/games/nes', 'A.nes');
  putGames(box, 'fat/games/SNES', 'boot.rom');
  const folder = box.path('mister/media/fat/alcove/metadata/libretro');
  const file = join(folder, 'genre', NES);
  const states = async (code, ...flags) => {
    const { files } = await box.json(['metadata', ...flags], { env, code });
    return files.filter(({ state }) => state !== 'absent').map(({ state, reason }) => reason ?? state);
  };

  assert.equal((await states(0, '--dry-run')).length, 14);
  assert.deepEqual(asked, []);
  assert.match((await box.run('sh', [SCRIPT], { env })).stdout, /Entertainment System: 1 fetched[^]*CC BY-SA/);
  assert.ok(!asked.some((path) => path.includes('Super')));
  assert.match(fs.readFileSync(join(folder, 'CREDITS.txt'), 'utf8'), /libretro[^]*No-Intro and Redump/);
  const { ino } = fs.statSync(file);
  assert.deepEqual(await states(0), ['unchanged']);

  const faults = [
    [/answered 500/, (response) => response.writeHead(500).end()],
    [/not a DAT/, (response) => response.end('<html>Log in</html>')],
    [/cut off/, (response) => response.end(dat('Maze').slice(0, -3))],
    [
      /broke off/,
      (response) => response.writeHead(200, { 'content-length': 999 }).write('a', () => response.destroy()),
    ],
  ];
  for (const [reason, fault] of faults) {
    answer = fault;
    assert.match((await states(1))[0], reason);
  }
  server.closeAllConnections();
  await once(server.close(), 'close');
  const offline = await box.run('sh', [SCRIPT], { env, code: 1 });
  assert.match(offline.stderr + offline.stdout, /can't be reached[^]*are kept/);
  assert.deepEqual([fs.readFileSync(file, 'utf8'), fs.statSync(file).ino], [dat('Action'), ino]);
  assert.deepEqual(fs.readdirSync(join(folder, 'genre')), [NES]);
});

test.run();
