// Faults in the middle of `backup`, `restore` and `repair`.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { shellWord } from '../../src/base/quoting.ts';
import { entriesOf } from '../support/catalogs.js';
import { duringWrite, hashesIn, makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { rot, writeOld } from '../support/disks.js';
import { dyingAt, KILLS_TIMEOUT, stepNumbers, tryKills } from '../support/kills.js';
import { countTrials } from '../support/soak.js';
import { assert, test } from '../support/test.js';
import { savePoint } from './collection.js';

const withoutTemporaries = (hashes) => Object.entries(hashes).filter(([path]) => !path.endsWith('.tmp'));

async function declare(box, files) {
  writeOld(box, 'laptop', files);
  for (const name of ['laptop', 'blue']) box.declare('Catalog', name, { source: `../${name}`, hash: 'sha256' });
  box.declare('CopyPolicy', 'all', { files: 'laptop', fill: 'blue' });
  await box.alcove(['apply']);
}

/** Every file that the catalog lists is on its disk, with those contents. */
async function assertRecordIsTrue(box, name, folder = name) {
  const onDisk = hashesIn(box.path(folder));
  for (const { path, type, hash, rotted } of await entriesOf(box, name)) {
    if (type === 'file' && !rotted) assert.equal(onDisk[path], hash, path);
  }
}

const COMMANDS = {
  backup: { args: ['backup'], writes: 'blue', arrange() {} },
  restore: {
    args: ['restore', 'laptop', '-o', 'out', '--without', 'laptop'],
    writes: 'out',
    arrange: (box) => box.alcove(['backup']),
  },
  repair: {
    args: ['repair', 'laptop'],
    writes: 'laptop',
    async arrange(box) {
      await box.alcove(['backup']);
      await rot(box, 'laptop/x/large');
      await box.alcove(['verify', 'laptop'], { code: 1 });
    },
  },
};

for (const [name, { args, writes, arrange }] of Object.entries(COMMANDS)) {
  test(
    `a ${name} that is killed at any step loses nothing and names no half file, and the next run finishes`,
    async (box) => {
      box.write('blue/laptop/a', 'an older version');
      box.mkdir('out');
      await declare(box, { a: 'one', 'x/large': randomBytes(300_000), 'x/y/b': 'two' });
      await arrange(box);
      const restore = await savePoint(box, ['data', 'laptop', 'blue', 'out']);
      const before = hashesIn(box.path(writes));

      async function dieAt(step) {
        await restore();
        // Without the addon, each rename and each sync is a call of node:fs, and so a step.
        await box.alcove(args, { code: 'any', env: { ...dyingAt(box, step), ALCOVE_PLAIN_FS: '1' } });
        await box.until(() => box.processes().length === 0);
      }

      await dieAt(0);
      const after = hashesIn(box.path(writes));
      assert.notDeepEqual(after, before);
      await tryKills(box, `a ${name}`, stepNumbers(box), async (step) => {
        await dieAt(step);
        const now = withoutTemporaries(hashesIn(box.path(writes)));
        for (const [path, hash] of now)
          assert.ok([before[path], after[path]].includes(hash), `${path} at step ${step}`);
        for (const hash of Object.values(before))
          assert.ok(
            now.some(([, kept]) => kept === hash),
            `step ${step}`,
          );
        for (const catalog of ['laptop', 'blue']) await assertRecordIsTrue(box, catalog);
        await box.alcove(args);
        assert.deepEqual(hashesIn(box.path(writes)), after, `step ${step}`);
        if (name !== 'restore') await box.alcove(['status', '--exit-code']);
      });
    },
    { timeout: KILLS_TIMEOUT },
  );
}

for (const type of ['ext4', 'exfat']) {
  test(
    `on ${type}, a disk that is swapped or filled in the middle loses nothing, and the next run finishes`,
    async (box) => {
      const [blue, other] = [await makeEmptyDisk(box, 'blue', type), await makeEmptyDisk(box, 'other', 'ext4')];
      const point = shellWord(await blue.plug());
      await declare(box, { a: 'one', b: randomBytes(2_000_000), c: randomBytes(2_000_000) });
      const sound = hashesIn(box.path('laptop'));
      const assertNoHalfFile = async () => {
        for (const [path, hash] of withoutTemporaries(hashesIn(box.path('blue/laptop'))))
          assert.equal(hash, sound[path]);
        await assertRecordIsTrue(box, 'blue');
      };

      const swap = `umount -l ${point} && mount -o loop ${shellWord(other.image)} ${point}`;
      assert.match((await box.alcove(['backup'], { code: 1, env: duringWrite(3, swap) })).stderr, /went away/);
      assert.match((await box.alcove(['backup'])).stdout, /connect blue/);
      assert.deepEqual(fs.readdirSync(box.path('blue')), ['lost+found']);
      await blue.unplug();
      assert.deepEqual(fs.readdirSync(box.path('blue')), []);
      await blue.plug();
      await assertNoHalfFile();

      const fill = `cat /dev/zero > ${point}/filler; true`;
      assert.match((await box.alcove(['backup'], { code: 1, env: duringWrite(12, fill) })).stderr, /full/);
      await assertNoHalfFile();
      fs.rmSync(box.path('blue/filler'));
      const { disks, policies } = await box.json(['backup']);
      assert.deepEqual([disks[0].copied.files, policies[0].met], [1, true]);
      assert.deepEqual(hashesIn(box.path('blue/laptop')), sound);
      countTrials('Disks swapped or filled during a copy', 2, `a backup to ${type}`);
    },
    { skip: withoutExfat(), timeout: 180_000 },
  );
}

test.run();
