// Faults in the middle of a refresh of `copyTo`.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { shellWord } from '../../src/base/quoting.ts';
import { duringWrite, hashesIn, makeEmptyDisk } from '../support/copies.js';
import { withoutDisks, writeOld } from '../support/disks.js';
import { dyingAt, KILLS_TIMEOUT, stepsTaken, tryKills } from '../support/kills.js';
import { countTrials } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const named = (hashes) => Object.fromEntries(Object.entries(hashes).filter(([path]) => !path.startsWith('.alcove')));

test(
  'a refresh that is killed at any step loses nothing and names no half file, and the next one finishes',
  async (box) => {
    writeOld(box, 'm', { kept: 'one', dropped: 'two', edited: 'three', last: 'four', added: 'five' });
    box.write('out/mine', 'my own');
    box.write('car.playlist', 'm/kept\nm/dropped\nm/edited\nm/last');
    box.declare('Playlist', 'car', { lists: '../car.playlist', copyTo: '../out', numbered: true });
    await box.alcove(['apply']);
    fs.rmSync(box.path('m/last'));
    box.write('m/edited', 'a new take');
    box.write('car.playlist', 'm/added\nm/edited\nm/kept\nm/last');
    await box.run('cp', ['-a', 'out', 'saved']);
    const before = named(hashesIn(box.path('out')));

    async function dieAt(step) {
      await box.run('sh', ['-c', 'rm -rf run out && cp -a saved out']);
      // Without the addon, each rename and each sync is a call of node:fs, and so a step.
      await box.alcove(['apply'], { code: 'any', env: { ...dyingAt(box, step), ALCOVE_PLAIN_FS: '1' } });
      await box.until(() => box.processes().length === 0);
    }

    // The steps that matter are those of the job, which reaches the folder by its descriptor.
    await dieAt(0);
    const lines = stepsTaken(box);
    const job = lines.find((line) => line.includes('/proc/self/fd/')).split('.')[0];
    const steps = lines.flatMap((line, at) => (line.startsWith(`${job}.`) ? at + 1 : []));
    const after = named(hashesIn(box.path('out')));
    assert.deepEqual(Object.keys(after).sort(), ['001 added', '002 edited', '003 kept', '004 last', 'car.m3u', 'mine']);
    await tryKills(box, 'a refresh of copyTo', steps, async (step) => {
      await dieAt(step);
      const now = named(hashesIn(box.path('out')));
      for (const [path, hash] of Object.entries(now)) {
        assert.ok([before[path], after[path]].includes(hash), `${path} at step ${step}`);
      }
      assert.deepEqual([now.mine, now['004 last']], [before.mine, before['004 last']], `step ${step}`);
      await box.alcove(['apply']);
      assert.deepEqual(named(hashesIn(box.path('out'))), after, `step ${step}`);
    });
  },
  { timeout: KILLS_TIMEOUT },
);

test(
  'a stick that is swapped or filled in the middle, and a source that changes, lose nothing',
  async (box) => {
    const [stick, other] = [await makeEmptyDisk(box, 'stick', 'ext4'), await makeEmptyDisk(box, 'other', 'ext4')];
    const point = shellWord(await stick.plug());
    writeOld(box, 'm', { a: 'one', b: randomBytes(1_000_000), c: 'three' });
    box.declare('Playlist', 'car', { files: ['../m/a', '../m/b', '../m/c'], copyTo: '../stick/car' });
    const applyWith = async (command) =>
      (await box.alcove(['apply'], { code: 1, env: duringWrite(3, command) })).stderr;

    assert.match(
      await applyWith(`umount -l ${point} && mount -o loop ${shellWord(other.image)} ${point}`),
      /went away/,
    );
    assert.deepEqual(fs.readdirSync(box.path('stick')), ['lost+found']);
    await stick.unplug();
    assert.deepEqual(fs.readdirSync(box.path('stick')), []);
    await stick.plug();

    assert.match(await applyWith(`echo more >> ${shellWord(box.path('m/b'))}`), /m\/b: it changed while it was read/);
    assert.equal(fs.readFileSync(box.path('stick/car/car.m3u'), 'utf8'), '#EXTM3U\na\nc\n');
    assert.match(await applyWith(`cat /dev/zero > ${point}/filler; true`), /full/);
    assert.deepEqual(Object.keys(named(hashesIn(box.path('stick/car')))).sort(), ['a', 'c', 'car.m3u']);

    fs.rmSync(box.path('stick/filler'));
    await box.alcove(['apply']);
    const { 'car.m3u': list, ...copies } = named(hashesIn(box.path('stick/car')));
    assert.ok(list);
    assert.deepEqual(copies, hashesIn(box.path('m')));
    countTrials('Disks swapped or filled during a copy', 2, 'copyTo');
  },
  { skip: withoutDisks(), timeout: 180_000 },
);

test.run();
