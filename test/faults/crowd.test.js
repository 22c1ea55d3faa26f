import { changesOf } from '../support/machine.js';
import { countTrials, IS_SOAK } from '../support/soak.js';
import { assert, test } from '../support/test.js';
import { contentsOf, declareCollection, litterIn } from './collection.js';

const CROWD = IS_SOAK ? 20 : 8;

test(
  `${CROWD} applies at once take each step once between them`,
  async (box) => {
    declareCollection(box, { mounts: true });
    const changes = (await Promise.all(Array.from({ length: CROWD }, () => changesOf(box, ['apply'])))).flat();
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
    countTrials('Commands at once', CROWD, 'apply');
  },
  { timeout: 180_000 },
);

test.run();
