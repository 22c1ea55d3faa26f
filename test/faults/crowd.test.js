import { changesOf } from '../support/machine.js';
import { assert, test } from '../support/test.js';
import { contentsOf, declareCollection, litterIn } from './collection.js';

test(
  'twenty applies at once take each step once between them',
  async (box) => {
    declareCollection(box, { mounts: true });
    const changes = (await Promise.all(Array.from({ length: 20 }, () => changesOf(box, ['apply'])))).flat();
    // Whoever looks between two steps of another may also reload the view, or note the export.
    assert.deepEqual(changes.filter((change) => !/^(reload|record)/.test(change)).sort(), [
      'export Catalog/disk',
      'import FacetImport/nes',
      'index Database/home',
      'mount Playlist/texts',
      'scan Catalog/disk',
    ]);
    assert.deepEqual(Object.keys(await contentsOf(box)), ['database', 'disk', 'has', 'export']);
    assert.deepEqual(await box.list('mnt/texts'), ['one.txt', 'two.txt']);
    assert.deepEqual([box.mounts().length, box.processes().length], [1, 1]);
    assert.deepEqual([await changesOf(box, ['plan']), await litterIn(box)], [[], []]);
  },
  { timeout: 180_000 },
);

test.run();
