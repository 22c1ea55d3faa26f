import fs from 'node:fs';
import { join } from 'node:path';
import { apply } from '../support/catalogs.js';
import { makeDisk, withoutDisks } from '../support/disks.js';
import { assert, test } from '../support/test.js';

test(
  'the backup disks example catalogs each disk as it comes, and shows both once they are away',
  async (box) => {
    fs.cpSync(join(import.meta.dirname, '../../examples/backup-disks'), box.dir, { recursive: true });
    box.write('home/Pictures/2019.jpg', 'photo');
    assert.deepEqual((await apply(box)).waiting.map(({ name }) => name).sort(), ['blue', 'red']);
    for (const label of ['BACKUP-RED', 'BACKUP-BLUE']) {
      const disk = await makeDisk(box, label, { 'Pictures/2019.jpg': 'photo' });
      await disk.plug('media');
      await apply(box);
      await disk.unplug();
    }
    const { stdout } = await box.alcove(['find', '--in', 'tag:backup', '2019']);
    assert.equal(stdout, 'blue:Pictures/2019.jpg\nred:Pictures/2019.jpg\n');
    assert.deepEqual(await box.list('catalogs'), ['blue.jsonl', 'red.jsonl']);
    await box.until(async () => (await box.list('home/Alcove/backups/blue')).join() === 'Pictures');
    await box.alcove(['coverage', 'pictures', '--copies', '2']);
  },
  { skip: withoutDisks() },
);

test.run();
