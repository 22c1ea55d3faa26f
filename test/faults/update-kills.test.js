import fs from 'node:fs';
import { test } from '../support/test.js';
import { applyCollection, CATALOG, changeSources } from './collection.js';
import { testKills } from './store-kills.js';

testKills('an update that hashes files and follows a move', {
  args: ['update', 'home', 'disk', 'nes'],
  async arrange(box) {
    await applyCollection(box, { catalog: { ...CATALOG, hash: 'md5' } });
    changeSources(box);
    fs.renameSync(box.path('disk/deep'), box.path('disk/moved'));
  },
});

test.run();
