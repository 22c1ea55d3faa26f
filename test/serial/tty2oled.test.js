import fs from 'node:fs';
import { relative } from 'node:path';
import { Display } from '../../src/serial/tty2oled/display.ts';
import { picturesOf, readPicture } from '../../src/serial/tty2oled/pictures.ts';
import { readDisplaySettings } from '../../src/serial/tty2oled/settings.ts';
import { setProcessEnv } from '../support/environment.js';
import { pictureFile } from '../support/serial-device.js';
import { assert, test } from '../support/test.js';

const FOLDER = 'mister/media/fat/tty2oled';
const SYSTEM = `${FOLDER}/tty2oled-system.ini`;
const USER = `${FOLDER}/tty2oled-user.ini`;
const settingsIn = (box) => readDisplaySettings(box.path('mister'));

/** A display, and a function that gives the lines that one announcement sends it. */
function displayIn(box) {
  const sent = [];
  const send = async (bytes) => sent.push(String(bytes).slice(0, -1));
  const display = new Display({ send, log: assert.fail, baud: 115_200, misterRoot: box.path('mister') });
  return [display, (core) => display.announce({ core, game: '' }).then(() => sent.splice(0))];
}

test("the user's ini overrides the system's, however it was saved, and nothing in either is run", (box) => {
  const ran = box.path('ran');
  box.write(SYSTEM, `TTY2OLED_PATH="/media/usb0/oled"\nCONTRAST="1"\nROTATE="yes"\t# turned\nX="$(touch ${ran})"\n`);
  const user = `CONTRAST=200 # é\n#ROTATE="no"\nexport TTYDEV='/dev/$x'\npicturefolder = "\${TTY2OLED_PATH}/my pics"`;
  const windows = `\ufeff${user.replaceAll('\n', '\r\n')}`;
  for (const saved of [user, windows, Buffer.from(windows, 'utf16le'), Buffer.from(user, 'latin1')]) {
    box.write(USER, saved);
    const { contrast, isRotated, device, pictures, warnings } = settingsIn(box);
    assert.deepEqual([contrast, isRotated, device, warnings], [200, true, '/dev/$x', []]);
    assert.equal(pictures.folder, box.path('mister/media/usb0/oled/my pics'));
  }
  assert.ok(!fs.existsSync(ran));
});

test('a value that makes no sense is named with its line, and has the default', (box) => {
  box.write(USER, `\nCONTRAST="300"\nROTATE=true\nWAITSECS="0,2"\nA=x\n${'A=$A$A\n'.repeat(100)}`);
  const { contrast, isRotated, pauseMs, warnings } = settingsIn(box);
  assert.deepEqual([contrast, isRotated, pauseMs, warnings.length], [100, false, 200, 3]);
  assert.match(warnings[0], /user\.ini:2: CONTRAST must be a whole number from 0 to 255, not "300"; 100 is used/);
});

test("a picture is the user's own, or else that of the best set which has the longest beginning of the name", (box) => {
  const sets = ['GSC/sf.gsc', 'GSC/sf2.gsc', 'XBM/sf2ua.xbm', 'XBM_US/SNES.xbm', 'GSC/SNES.gsc', 'XBM_TEXT/C64.xbm'];
  const others = ['GSC/NES.gsc', 'GSC/NES_alt1.gsc', 'GSC/NESMusic_alt1.gsc', 'GSC/PSX.gsc'];
  for (const file of [...sets, ...others]) box.write(`${FOLDER}/pics/${file}`);
  for (const file of ['PSX.xbm', 'S.gsc']) box.write(`${FOLDER}/pics_pri/${file}`);
  const cases = [
    ['sf2ua', '', 'pics/GSC/sf2.gsc'],
    ['sf2ua', 'USE_GSC_PICTURE=no', 'pics/XBM/sf2ua.xbm'],
    ['SNES', '', 'pics/GSC/SNES.gsc'],
    ['snes', 'USE_US_PICTURE=yes', 'pics/XBM_US/SNES.xbm'],
    ['C64', '', ''],
    ['C64', 'USE_TEXT_PICTURE=yes', 'pics/XBM_TEXT/C64.xbm'],
    ['NES', '', 'pics/GSC/NES.gsc,pics/GSC/NES_alt1.gsc'],
    ['NES', 'USE_RANDOM_ALT=no', 'pics/GSC/NES.gsc'],
    ['PSX', '', 'pics_pri/PSX.xbm'],
    ['../GSC/NES', '', ''],
  ];
  for (const [core, ini, expected] of cases) {
    box.write(USER, ini);
    const found = picturesOf(core, settingsIn(box).pictures).map((file) => relative(box.path(FOLDER), file));
    assert.equal(String(found.sort()), expected, `${core} ${ini}`);
  }
});

test('a picture is read as an array or as bare digits, and one of another size is refused', (box) => {
  const bytes = Buffer.from(Array.from({ length: 8192 }, (_, at) => at % 251));
  const array = pictureFile(bytes);
  const forms = [
    array,
    `\ufeff${array.toUpperCase().replaceAll('\n', '\r\n')}`,
    `#define x_hot 10\n${array.replace('{', '{ /* 0x10 */ // faded\n')}// added\n`,
    `#define a 256\n#define b 64\nface\n${bytes.toString('hex').replace(/.{256}/g, '$&\n')}`,
  ];
  for (const form of forms) assert.deepEqual(readPicture(box.write('a.gsc', form)), bytes);
  assert.throws(() => readPicture(box.write('b.gsc', pictureFile(bytes.subarray(1)))), /b\.gsc .* 8191 bytes/);
});

test('only settings that changed are sent again, and the clock once it has been corrected', async (box) => {
  const ini = 'WAITSECS=0\nROTATE=yes\nSCREENSAVER=yes\nSCREENSAVER_SCREEN_MISTER=no\nSCREENSAVER_SCREEN_TOAST=yes\n';
  box.write(USER, ini);
  const RealDate = Date;
  let now = Date.parse('1970-01-01T00:00:20Z');
  setProcessEnv(box, 'TZ', 'Asia/Kolkata');
  globalThis.Date = function () {
    return new RealDate(now);
  };
  try {
    const [display, tell] = displayIn(box);
    const greeting = ['QWERTZ', 'CMDCON,100', 'CMDROT,1', 'CMDSETTIME,19820', 'CMDSAVER,93,10,120'];
    assert.deepEqual(await tell('MENU'), [...greeting, 'MENU']);
    assert.equal(display.hasMoreToSay(), false);
    now = 1_800_000_000_000;
    assert.equal(display.hasMoreToSay(), true);
    assert.deepEqual(await tell('MENU'), ['CMDSETTIME,1800019800']);
    box.write(USER, `${ini}ROTATE=no\nCONTRAST=7\n`);
    assert.deepEqual(await tell('CMDRESET'), ['CMDCON,7', 'CMDROT,0', ' CMDRESET']);
  } finally {
    globalThis.Date = RealDate;
  }
});

test('the firmware that holds its own pictures gets its own way to set the contrast, and names', async (box) => {
  box.write(USER, 'WAITSECS=0\nUSBMODE=no\nROTATE=yes\n');
  box.write(`${FOLDER}/pics/XBM/NES.xbm`, pictureFile(Buffer.alloc(2048)));
  const [, tell] = displayIn(box);
  assert.match((await tell('NES')).join(' '), /^QWERTZ att CONTRAST 100 CMDSETTIME,\d+ CMDSAVER,0,0,0 NES$/);
});

test.run();
