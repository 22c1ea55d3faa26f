// The other tests run on one Node. This takes the same build through its main uses on the newest.
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { untilListed } from '../support/machine.js';
import { newestNode } from '../support/newest-node.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const LIBRARY = pathToFileURL(join(import.meta.dirname, '../../dist/library/index.js'));
const { node, skip } = newestNode();

test(
  'the newest Node indexes, finds, mounts, watches and runs the library',
  async (box) => {
    const alcove = (...args) => box.run(node, [ALCOVE, ...args]);
    console.log(`counted: ran on Node ${(await box.run(node, ['--version'])).stdout.trim()}`);
    const song = box.write('music/song.flac', 'la la');
    box.write('disk/caf\udce9.txt', 'four');
    box.declare('Database', 'music', { dirs: box.path('music') });
    box.declare('Catalog', 'disk', { source: box.path('disk') });
    box.declare('Playlist', 'all', { query: { in: 'music' }, mount: box.path('all') });

    // A deprecation warning on standard error would reach every user.
    assert.doesNotMatch((await alcove('apply', '-f', 'manifests')).stderr, /Warning/);
    const found = await alcove('find', 'song');
    assert.deepEqual([found.stdout, found.stderr], [`${song}\n`, '']);
    assert.match((await alcove('find', 'caf')).stdout, /caf\udce9\.txt/);

    assert.equal((await box.run('cat', ['all/song.flac'])).stdout, 'la la');
    const workers = box.processes().map((pid) => fs.readlinkSync(`/proc/${pid}/exe`));
    assert.deepEqual(workers, [fs.realpathSync(node)]);

    const watch = box.start(node, [ALCOVE, 'watch', '-f', 'manifests']);
    for (const name of ['first', 'second']) {
      box.declare('Playlist', name, { files: [song], mount: box.path(name) });
      await untilListed(box, name, ['song.flac']);
    }
    watch.kill('SIGTERM');
    const watched = await watch.done;
    assert.equal(watched.code, 0, watched.stderr);
    assert.doesNotMatch(watched.stderr, /Warning/);

    const program = box.write(
      'use.mjs',
      `import { openAlcove } from ${JSON.stringify(LIBRARY)};
       const alcove = openAlcove();
       for await (const { path } of alcove.find(['song'])) console.log(path);
       await alcove.down();`,
    );
    assert.match((await box.run(node, [program])).stdout, /song\.flac\n$/);
    assert.deepEqual(box.mounts(), []);
  },
  { skip, timeout: 120_000 },
);

test.run();
