import fs from 'node:fs';
import { join } from 'node:path';
import { tidyStore } from '../../src/store/tidy.ts';
import { assert, test } from '../support/test.js';

/** No process can have this id. */
const ABANDONED = '.alcove-4194305-abc.tmp';

const put = (box, folder, name) => box.write(join(box.paths.data, folder, name));

test('what a killed process left in the store is removed, and nothing else is', (box) => {
  const folders = ['facets/own', 'identities/own', 'identities/spare', 'mount-names', 'playlists', 'targets', 'tokens'];
  const litter = folders.map((folder) => put(box, folder, ABANDONED));
  const kept = [
    ...folders.map((folder) => put(box, folder, 'record.json')),
    put(box, 'targets', `.alcove-${process.pid}-abc.tmp`),
    put(box, 'unsaved', `${ABANDONED}.note`),
  ];
  tidyStore(box.paths);
  assert.deepEqual([...litter, ...kept].filter(fs.existsSync), kept);
});

test('every folder of the store is closed to other users again', (box) => {
  const names = 'catalogs catcli clones databases facets identities mount-names playlists targets tokens unsaved';
  const folders = names.split(' ').map((name) => join(box.paths.data, name));
  for (const folder of folders) {
    fs.mkdirSync(folder, { recursive: true });
    fs.chmodSync(folder, 0o755);
  }
  tidyStore(box.paths);
  assert.deepEqual(
    folders.filter((folder) => (fs.statSync(folder).mode & 0o777) !== 0o700),
    [],
  );
});

test.run();
