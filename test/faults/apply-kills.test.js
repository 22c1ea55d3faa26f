import fs from 'node:fs';
import { test } from '../support/test.js';
import { applyCollection, CATALOG, declareCollection } from './collection.js';
import { testKills } from './store-kills.js';

testKills('a first apply', { args: ['apply'], arrange: (box) => declareCollection(box, { mounts: true }) });

testKills('an apply that renames, imports and prunes', {
  args: ['apply'],
  arrange: (box) => applyCollection(box, { mounts: true }),
  async prepare(box) {
    box.write('nes.tsv', 'ROM\tGenre\nA.nes\tAction\n');
    await box.alcove(['apply']);
    box.write('nes.tsv', 'ROM\tGenre\nA.nes\tSports\nC.nes\tPuzzle\n');
    for (const name of ['home', 'texts', 'disk']) fs.rmSync(box.path(`manifests/${name}.yaml`));
    box.declare('Catalog', 'drawer', CATALOG, { renamedFrom: 'disk' });
  },
});

test.run();
