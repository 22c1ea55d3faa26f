import fs from 'node:fs';
import { entriesOf, headOf } from '../support/catalogs.js';
import { makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { assert, test } from '../support/test.js';

const TIME = 1_600_000_000;

test('du on a catalog that is mounted from its export counts hard links once', async (box) => {
  box.write('disk/monday/big', Buffer.alloc(100_000, 1));
  box.write('disk/monday/other', Buffer.alloc(100_000, 2));
  fs.linkSync(box.path('disk/monday/big'), `${box.mkdir('disk/tuesday')}/big`);
  box.declare('Catalog', 'disk', { source: '../disk', export: '../disk.jsonl' });
  await box.alcove(['apply']);
  fs.copyFileSync(box.path('disk.jsonl'), box.path('copy.jsonl'));
  box.declare('Catalog', 'copy', { export: '../copy.jsonl', mount: '../shown' });
  await box.alcove(['apply']);
  const usage = async (folder) => parseInt((await box.run('du', ['-sk', box.path(folder)])).stdout);
  assert.equal(await usage('shown'), await usage('disk'));
});

test("a folder that one of Alcove's mounts has come to cover keeps its entries, even with --force", async (box) => {
  box.write('disk/covered/x', 'one');
  box.write('other/y', 'two');
  box.declare('Catalog', 'disk', { source: '../disk' });
  await box.alcove(['apply']);
  // The scan can't tell whether the file is still under the mount.
  fs.rmSync(box.path('disk/covered/x'));
  box.declare('Catalog', 'other', { source: '../other', mount: '../disk/covered' });
  await box.alcove(['apply']);
  assert.match((await box.alcove(['update', 'disk', '--force'])).stderr, /covered: one of Alcove's mounts covers it/);
  const entries = await entriesOf(box, 'disk');
  assert.deepEqual(
    entries.map(({ path, unseen }) => [path, unseen !== undefined]),
    [
      ['covered', true],
      ['covered/x', false],
    ],
  );
});

test(
  "on exFAT, an hour's shift is no edit, and a moved file is unconfirmed until it is verified",
  async (box) => {
    const card = await makeEmptyDisk(box, 'card', 'exfat');
    await card.plug();
    fs.utimesSync(box.write('card/stays', 'one'), TIME, TIME);
    fs.utimesSync(box.write('card/moves', 'three'), TIME, TIME);
    box.declare('Catalog', 'card', { source: '../card', hash: 'md5' });
    await box.alcove(['apply']);
    fs.utimesSync(box.path('card/stays'), TIME + 3600, TIME + 3600);
    fs.renameSync(box.path('card/moves'), box.path('card/moved'));
    assert.match((await box.alcove(['update', 'card'])).stdout, /asked for; 1 moved$/m);
    assert.equal(headOf(box, 'card').scans[0].unconfirmed, 1);
    await box.alcove(['verify', 'card']);
    assert.equal(headOf(box, 'card').scans[0].unconfirmed, undefined);
  },
  { skip: withoutExfat() },
);

test.run();
