import { test } from '../support/test.js';
import { applyCollection } from './collection.js';
import { testKills } from './store-kills.js';

testKills('an import', {
  args: ['import', 'catcli', 'old.catalog'],
  async arrange(box) {
    await applyCollection(box);
    const { stdout } = await box.alcove(['export', 'disk', '--format', 'catcli']);
    const tree = JSON.parse(stdout);
    tree.children = ['cd-1', 'cd-2'].map((name) => ({ ...tree.children[0], name }));
    box.write('old.catalog', JSON.stringify(tree));
  },
});

testKills("a favourite's write", { args: ['db', 'put', 'fav/NES', 'C.nes'], arrange: applyCollection });

test.run();
