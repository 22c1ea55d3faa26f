import { photo } from '../support/media.js';
import { test } from '../support/test.js';
import { applyCollection, CATALOG } from './collection.js';
import { testKills } from './store-kills.js';

testKills('an update that reads media and makes thumbnails', {
  args: ['update', 'disk'],
  async arrange(box) {
    box.write('disk/old.jpg', await photo('2001:01:01 00:00:00'));
    await applyCollection(box, { catalog: { ...CATALOG, media: true, thumbnails: true } });
    box.write('disk/new.jpg', await photo('2002:02:02 00:00:00'));
  },
});

test.run();
