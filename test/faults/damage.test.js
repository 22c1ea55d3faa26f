import fs from 'node:fs';
import { snapshotFile } from '../../src/store/indexes.ts';
import { headOf } from '../support/catalogs.js';
import { changesOf, statusOf } from '../support/machine.js';
import { countTrials, IS_SOAK } from '../support/soak.js';
import { assert, test } from '../support/test.js';
import { applyCollection, contentsOf, filesIn, litterIn, savePoint } from './collection.js';

const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);

/** Changes one byte that is in use. In a JSON file it is one of an id, a name or a time, so that the file still parses. */
function alter(file) {
  const bytes = fs.readFileSync(file);
  const field = /"(id|name)":"/.exec(bytes.toString('latin1'));
  const offsets = [];
  if (!file.endsWith('.db')) offsets.push(field ? field.index + field[0].length : bytes.length >> 1);
  else for (let at = -1; (at = bytes.indexOf(GZIP_START, at + 1)) >= 0;) offsets.push(at + 14);
  for (const at of offsets) bytes[at] = bytes[at] === 0x61 ? 0x62 : 0x61;
  fs.writeFileSync(file, bytes);
}

const HARMS = {
  altered: alter,
  'cut off': (file) => fs.truncateSync(file, fs.statSync(file).size >> 1),
  ...(IS_SOAK && {
    lost: (file) => fs.rmSync(file),
    emptied: (file) => fs.truncateSync(file),
    zeroed: (file) => fs.writeFileSync(file, Buffer.alloc(fs.statSync(file).size)),
  }),
};

for (const [harmed, harm] of Object.entries(HARMS)) {
  test(
    `any one store file may be ${harmed}: find gives no wrong answer, and the next apply brings everything back`,
    async (box) => {
      await applyCollection(box);
      const whole = await contentsOf(box);
      const { stdout: paths } = await box.alcove(['find']);
      const { folder, scans } = headOf(box, 'disk');
      const earlier = snapshotFile(folder, scans[1]);
      const restore = await savePoint(box);
      const files = filesIn(box, 'data').filter((file) => box.path(file) !== earlier);
      for (const file of files) {
        await restore();
        harm(box.path(file));
        const found = await box.alcove(['find'], { code: 'any' });
        if (found.stdout !== paths && harmed !== 'lost') assert.match(found.stderr, /damaged/, file);
        assert.ok(
          found.stdout.split('\n').every((line) => paths.includes(line)),
          file,
        );
        await box.alcove(['apply']);
        assert.deepEqual(await contentsOf(box).catch((error) => error.message), whole, file);
        assert.ok(
          headOf(box, 'disk').scans.some((scan) => scan.id === scans[1].id),
          file,
        );
        assert.deepEqual([fs.existsSync(earlier), await litterIn(box)], [true, []], file);
      }
      assert.equal(files.length, 9);
      countTrials('Store files damaged', files.length, harmed);
    },
    { timeout: 240_000 },
  );
}

for (const remedy of [
  ['undo', 'disk'],
  ['update', 'disk', '--force'],
]) {
  test(`damage inside a catalog that has no export is reported, and its earlier scan outlives ${remedy[0]}`, async (box) => {
    await applyCollection(box, { catalog: { source: '../disk', keep: 1 } });
    const { folder, scans } = headOf(box, 'disk');
    alter(snapshotFile(folder, scans[0]));
    assert.match((await box.alcove(['ls', 'disk:'], { code: 'any' })).stderr, /damaged.*`alcove apply` mends/s);
    assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /latest scan.*alcove undo disk/s);
    await box.alcove(remedy);
    if (remedy[0] === 'update') await box.alcove(['undo', 'disk']);
    assert.equal((await box.alcove(['find', '--in', 'disk'])).stdout, 'disk:a\ndisk:deep\ndisk:deep/b\n');
    assert.deepEqual(await changesOf(box, ['apply']), []);
  });
}

test('a snapshot that was found damaged is trusted again once it is put back from a backup', async (box) => {
  await applyCollection(box, { catalog: { source: '../disk' } });
  const { folder, scans } = headOf(box, 'disk');
  const file = snapshotFile(folder, scans[0]);
  const backup = fs.readFileSync(file);
  alter(file);
  await box.alcove(['find'], { code: 2 });
  await box.alcove(['apply'], { code: 1 });
  fs.writeFileSync(file, backup);
  assert.equal((await statusOf(box, 'disk')).state, 'ready');
});

test('with the inventory and the manifests both lost, a catalog is still there to search, and is not pruned', async (box) => {
  await applyCollection(box);
  const whole = await contentsOf(box);
  for (const path of ['data/inventory.json', 'manifests']) fs.rmSync(box.path(path), { recursive: true });
  box.declare('FileType', 'raw', { extensions: 'cr2' });
  await box.alcove(['apply', '--force']);
  const { disk, fav } = await contentsOf(box);
  assert.deepEqual([disk, fav], [whole.disk, whole.fav]);
  assert.equal((await statusOf(box, 'disk')).state, 'orphaned');
});

test('with a damaged inventory, status says so, and does not offer to purge a declared catalog', async (box) => {
  await applyCollection(box);
  box.write('data/inventory.json', 'junk');
  assert.equal(
    (await statusOf(box, 'disk')).detail,
    'the inventory is lost or damaged; `alcove apply` writes it again',
  );
  await box.alcove(['apply']);
  assert.equal((await statusOf(box, 'disk')).state, 'ready');
});

test.run();
