// Faults in the middle of `backup`, `restore` and `repair`. KILLS is how many steps of each are tried (`all` for every
// one), and SOAK_SEED picks them.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { shellWord } from '../../src/base/quoting.ts';
import { entriesOf } from '../support/catalogs.js';
import { duringWrite, hashesIn, makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { rot, writeOld } from '../support/disks.js';
import { assert, test } from '../support/test.js';

const KILLS = process.env.KILLS === 'all' ? Infinity : Number(process.env.KILLS ?? 2);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const PRELOAD = join(import.meta.dirname, 'fixtures/die-at-step.cjs');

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
      const folders = ['data', 'laptop', 'blue', 'out'];
      await box.run('cp', ['-a', ...folders, box.mkdir('saved')]);
      const before = hashesIn(box.path(writes));

      async function dieAt(step) {
        await box.run('sh', ['-c', `rm -rf run ${folders.join(' ')} && cp -a saved/* .`]);
        // Without the addon, each rename and each sync is a call of node:fs, and so a step.
        const preload = { NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`, ALCOVE_PLAIN_FS: '1' };
        const env = { ...preload, STEPS: box.write('steps'), DIE_AT: step, DIE: 'command' };
        await box.alcove(args, { code: 'any', env });
        await box.until(() => box.processes().length === 0);
        return fs.readFileSync(env.STEPS, 'utf8').split('\n').length - 1;
      }

      const steps = Array.from({ length: await dieAt(0) }, (_, at) => at + 1);
      const after = hashesIn(box.path(writes));
      assert.notDeepEqual(after, before);
      const count = Math.min(KILLS, steps.length);
      const [chosen] = fc.sample(fc.subarray(steps, { minLength: count, maxLength: count }), {
        seed: SEED,
        numRuns: 1,
      });
      for (const step of chosen) {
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
      }
    },
    { timeout: KILLS > 10 ? 3_600_000 : 180_000 },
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
    },
    { skip: withoutExfat(), timeout: 180_000 },
  );
}

test.run();
