import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadCore, putGames, untilViews } from '../support/board.js';
import { startWatch } from '../support/machine.js';
import { without } from '../support/needs.js';
import { pictureFile, plugIn } from '../support/serial-device.js';
import { assert, test } from '../support/test.js';

const needsSocat = { skip: without.programs('socat') };
const frame = (...fields) => `${fields.map((field) => `${field}\0`).join('')}\x04`;
const fromHex = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex').toString('latin1');
const IN_THE_MENU = fromHex('64 75 6D 6D 79 00 04 63 6F 72 65 00 4D 45 4E 55 00 04 72 6F 6D 00 00 04');

const declare = (box, spec) => box.declare('SerialLink', 'screen', { device: box.path('device'), ...spec });
const status = async (box) => (await box.json(['status', 'screen'], { code: 'any' })).resources[0];
const logs = async (box) => (await box.alcove(['logs', 'screen'])).stdout;

async function connected(box) {
  loadCore(box, 'MENU');
  declare(box);
  const device = await plugIn(box);
  await box.alcove(['apply']);
  await device.expect(IN_THE_MENU);
  return device;
}

test(
  "Peek's requests get Peek's replies, and dbget stops at the end of its key",
  async (box) => {
    const device = await connected(box);
    await box.alcove(['db', 'put', 'has/NES/Year/1985', 'A.nes']);
    await device.say(frame('t', 'dbput', 'fav/NES', 'B.nes') + frame('t', 'dbput', 'fav/NES', 'A.nes'));
    const exchanges = [
      [frame('t', 'dbchk', 'fav/NES', 'A.nes'), fromHex('74 00 31 00 04')],
      [frame('t', 'dbchk', 'fav/NES', 'C.nes'), fromHex('74 00 30 00 04')],
      [frame('t', 'dbkeys', 'A.nes'), frame('t', 'fav/NES', 'has/NES/Year/1985')],
      [frame('t', 'dbkeys', 'C.nes'), fromHex('74 00 04')],
      [frame('t', 'dbget', 'fav/NES'), frame('t', 'A.nes', 'B.nes')],
      [frame('t', 'dbget', 'fav/SNES'), fromHex('74 00 04')],
      [frame('t', 'nonsense', 'x') + frame('t', 'dbchk', 'fav/NES') + frame('t') + frame(), ''],
      [frame('t', 'dbdel', 'fav/NES', 'A.nes') + frame('u', 'dbget', 'fav/NES'), frame('u', 'B.nes')],
      [frame('t', 'dbdel', 'fav/NES') + frame('v', 'dbget', 'fav/NES'), frame('v')],
    ];
    for (const [request, reply] of exchanges) {
      await device.say(request);
      await device.expect(reply);
    }
  },
  needsSocat,
);

test(
  'a request is answered when split across reads, after garbage and after an oversize frame',
  async (box) => {
    const device = await connected(box);
    const request = frame('t', 'dbchk', 'fav/NES', 'A.nes');
    for (const byte of request) await device.say(byte).then(() => sleep(5));
    await device.expect(frame('t', '0'));
    for (const garbage of [
      '\xff\xfe\0\0\x80',
      'Adafruit CircuitPython\r\n',
      'a\0b\0c\x04',
      `${'x'.repeat(70_000)}\x04`,
    ]) {
      await device.say(garbage + request);
      await device.expect(frame('t', '0'));
    }
    assert.match(await logs(box), /dropped a frame of more than 64 KiB/);

    await device.say(`t\0dbput\0fav/NES\0Cut${request}${frame('t', 'dbget', 'fav/NES')}`);
    await device.expect(frame('t'));
  },
  needsSocat,
);

test(
  'proc and bproc run nothing, and are logged',
  async (box) => {
    const device = await connected(box);
    const command = `touch ${box.path('ran')}`;
    await device.say(frame('t', 'proc', command) + frame('t', 'bproc', command) + frame('after', 'dbget', 'k'));
    await device.expect(frame('after'));
    assert.match(await logs(box), /refused proc "touch [^]*refused bproc "touch /);
    assert.ok(!fs.existsSync(box.path('ran')));
  },
  needsSocat,
);

test(
  'an absent device is waited for and logged once, and is greeted at every plug',
  async (box) => {
    loadCore(box, 'MENU');
    declare(box);
    await box.alcove(['apply']);
    const { state, pid } = await status(box);
    assert.equal(state, 'waiting');
    // Long enough for more tries, which must add no line.
    await sleep(1200);
    assert.equal((await logs(box)).match(/is not connected/g).length, 1);
    for (let plugs = 0; plugs < 2; plugs++) {
      const device = await plugIn(box);
      await device.expect(IN_THE_MENU);
      await device.say(`${frame('t', 'dbget', 'k')}half\0a frame`);
      await device.expect(frame('t'));
      assert.deepEqual(await status(box).then((now) => [now.state, now.pid]), ['ready', pid]);
      await device.unplug();
      await box.until(async () => (await status(box)).state === 'waiting');
    }
  },
  needsSocat,
);

test(
  'the link is restarted when its spec changes, and when its worker dies',
  async (box) => {
    const device = await connected(box);
    declare(box, { baud: 9600 });
    assert.match((await box.alcove(['apply'])).stdout, /SerialLink\/screen +restart +baud: 115200 -> 9600/);
    await device.expect(IN_THE_MENU);
    assert.equal((await box.run('stty', ['-F', box.path('device'), 'speed'])).stdout, '9600\n');
    startWatch(box);
    process.kill((await status(box)).pid, 'SIGKILL');
    await device.expect(IN_THE_MENU);
  },
  needsSocat,
);

test(
  'the device hears of each core and each game',
  async (box) => {
    const games = putGames(box, 'fat/games/NES', 'Pokémon.nes');
    box.declare('MisterCore', 'cores', { core: '*' });
    const device = await connected(box);
    startWatch(box);
    loadCore(box, 'NES');
    await device.expect(frame('core', 'NES'));
    await untilViews(box, 'fat/games/NES');
    await box.run('cat', [`${games}/### Peek ###/A-Z/P/Pokémon.nes`]);
    await device.expect(frame('rom', 'Pok\xc3\xa9mon.nes'));
    loadCore(box, 'MENU');
    await device.expect(frame('core', 'MENU') + frame('rom', ''));
    loadCore(box, 'NES');
    await device.say(frame('t', 'nonsense', 'x'));
    await device.expect(frame('core', 'NES'));
    await device.say(frame('t', 'dbget', 'k'));
    await device.expect(frame('t'));
  },
  needsSocat,
);

test(
  "tty2oled gets a throwaway line, then each core's name once",
  async (box) => {
    loadCore(box, 'MENU');
    declare(box, { protocol: 'tty2oled' });
    const device = await plugIn(box);
    await box.alcove(['apply']);
    await device.expect('QWERTZ\nMENU\n');
    await device.say('ttyack;');
    for (const core of ['Sord M5', 'NES']) {
      loadCore(box, core);
      await device.expect(`${core}\n`);
      loadCore(box, core);
    }
  },
  needsSocat,
);

test(
  'tty2oled gets its settings and pictures on the port that its ini names, and can be lent to another program',
  async (box) => {
    const folder = 'mister/media/fat/tty2oled';
    const picture = Buffer.from(Array.from({ length: 8192 }, (_, at) => at % 256));
    box.write(`${folder}/pics/GSC/NES.gsc`, pictureFile(picture));
    box.write(`${folder}/pics/XBM/SNES.xbm`, pictureFile(picture.subarray(0, 100)));
    const ini = `TTYDEV="${box.path('device')}"\nBAUDRATE=921600\nCONTRAST=bright\nTRANSITION=5\nSLEEPMODEDELAY=0\n`;
    box.write(`${folder}/tty2oled-user.ini`, ini);
    box.write('mister/run/tty2oled-daemon.pid', `${process.pid}\n`);
    loadCore(box, 'SNES');
    box.declare('SerialLink', 'screen', { protocol: 'tty2oled' });
    const device = await plugIn(box);
    await box.alcove(['apply']);
    await box.until(() => device.heard().endsWith('SNES\n'));
    assert.match(device.heard(), /^QWERTZ\nCMDCON,100\nCMDSETTIME,\d+\nCMDSAVER,0,0,0\nSNES\n$/);
    await device.expect(device.heard());
    assert.match(await logs(box), /SNES\.xbm is not a picture: it holds 100 bytes/);
    const { detail, warnings } = await status(box);
    assert.match(detail, /at 921600 baud/);
    assert.match(warnings.join('\n'), /user\.ini:3: CONTRAST must be.*\n.*own script writes to/);

    // The borrower gets the display's replies, and the core that came and went meanwhile is never sent.
    const sleepFile = box.write('mister/tmp/tty2oled_sleep');
    loadCore(box, 'MENU');
    await device.say('ttyack;');
    assert.equal((await box.run('head', ['-c', '7', box.path('device')])).stdout, 'ttyack;');
    await status(box);
    loadCore(box, 'NES');
    await status(box);
    fs.rmSync(sleepFile);
    await device.expect(`CMDCOR,NES,5\n${picture.toString('latin1')}`);

    await device.unplug();
    await box.until(async () => (await status(box)).state === 'waiting');
    const again = await plugIn(box);
    await again.expect('QWERTZ\nCMDCON,100\n');
  },
  needsSocat,
);

test('a file is not taken for a device, and two links may not share one', async (box) => {
  box.write('device', 'precious');
  declare(box);
  await box.alcove(['apply']);
  assert.match((await status(box)).detail, /is not a serial device/);
  assert.equal(fs.readFileSync(box.path('device'), 'utf8'), 'precious');
  box.declare('SerialLink', 'twin', { device: box.path('device') });
  assert.match((await box.alcove(['validate'], { code: 1 })).stderr, /SerialLink\/screen uses .* too/);
});

test.run();
