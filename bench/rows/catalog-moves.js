import fs from 'node:fs';
import { entriesOf, headOf } from '../../test/support/catalogs.js';

const FOLDERS = 1000;
const FILES_IN_FOLDER = 100;
const FILES = FOLDERS * FILES_IN_FOLDER;

export default {
  async run(bench) {
    for (let folder = 0; folder < FOLDERS; folder++) {
      const path = bench.mkdir(`disk/here/${folder}`);
      for (let file = 0; file < FILES_IN_FOLDER; file++) fs.writeFileSync(`${path}/${file}.jpg`, `${folder} ${file}`);
    }
    bench.declare('Catalog', 'disk', { source: bench.path('disk'), hash: 'sha256' });
    await bench.alcove(['apply']);
    const hashes = async () => (await entriesOf(bench, 'disk')).flatMap(({ hash }) => hash ?? []).join();
    const hashesBefore = await hashes();

    const names = ['here', 'there'];
    function move() {
      fs.renameSync(bench.path('disk', names[0]), bench.path('disk', names[1]));
      names.reverse();
    }

    const update = bench.command('update', 'disk');
    const work = `rescan after moving ${FILES.toLocaleString('en')} hashed files`;
    const before = (side) => side === 'ours' && move();
    await bench.compare({ work, against: 'an unchanged rescan', target: 1.5, ours: update, theirs: update, before });

    // Every file gets other contents under the same size and time. A rescan that read one would store another hash.
    const scanBefore = headOf(bench, 'disk').scans[0].id;
    await bench.run('python3', ['-c', OVERWRITE, bench.path('disk')]);
    move();
    await bench.time(update);
    const { id, rotted, unconfirmed } = headOf(bench, 'disk').scans[0];
    if (id === scanBefore) throw new Error('the move was not recorded');
    if (rotted || unconfirmed || (await hashes()) !== hashesBefore) throw new Error('a moved file was read');
  },
};

/** Node can't set a time to the nanosecond. */
const OVERWRITE = `
import os, sys
for folder, _, names in os.walk(sys.argv[1]):
    for name in names:
        path = os.path.join(folder, name)
        before = os.stat(path)
        with open(path, 'r+b') as file:
            file.write(b'x')
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
`;
