import fs from 'node:fs';
import { assert, test } from '../../support/test.js';

const FILE = 'mister/media/fat/linux/user-startup.sh';
const read = (box) => fs.readFileSync(box.path(FILE), 'latin1');

test("one block is added however often it is run, and --remove leaves other tools' bytes as they were", async (box) => {
  const theirs = '#!/bin/bash\n# caf\xe9\n[[ -e /media/fat/tool ]] && /media/fat/tool $1\nexit 0';
  box.write(FILE, Buffer.from(theirs, 'latin1'));
  await box.alcove(['setup', 'mister']);
  const once = read(box);
  assert.match(once, /^#!\/bin\/bash\n# >>> alcove >>>\n[^]*S99alcove[^]*# <<< alcove <<<\n# caf/);
  assert.match((await box.alcove(['setup', 'mister'])).stdout, /already/);
  assert.equal(read(box), once);
  await box.alcove(['setup', 'mister', '--remove']);
  assert.equal(read(box), theirs);
});

test('a script that is missing, or was saved by Notepad, is made one that runs', async (box) => {
  box.mkdir('mister/media/fat');
  await box.alcove(['setup', 'mister', '--remove']);
  assert.ok(!fs.existsSync(box.path(FILE)));
  await box.alcove(['setup', 'mister']);
  assert.match((await box.run(box.path(FILE), ['status'])).stdout, /Alcove is not running/);
  box.write(FILE, `\ufeff${read(box)}echo theirs\n`.replaceAll('\n', '\r\n'));
  await box.alcove(['setup', 'mister']);
  assert.equal((await box.run(box.path(FILE), ['status'])).stdout, 'Alcove is not running.\ntheirs\n');
});

test('a block without its end, and a machine that is no MiSTer, are refused', async (box) => {
  assert.match((await box.alcove(['setup', 'mister'], { code: 1 })).stderr, /not a MiSTer/);
  const damaged = '#!/bin/sh\n# >>> alcove >>>\nother-tool start\n';
  box.write(FILE, damaged);
  assert.match(
    (await box.alcove(['setup', 'mister', '--remove'], { code: 1 })).stderr,
    /user-startup.sh:2.*lost its last line/,
  );
  assert.equal(read(box), damaged);
});

test.run();
