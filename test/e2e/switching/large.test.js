import fs from 'node:fs';
import { headOf } from '../../support/catalogs.js';
import { writeLargeCatalog } from '../../support/older-tools.js';
import { ALCOVE } from '../../support/sandbox.js';
import { IS_SOAK } from '../../support/soak.js';
import { assert, test } from '../../support/test.js';

const ENTRIES = IS_SOAK ? 1_000_000 : 200_000;
/** At the smaller size, a reader that parsed the whole file would fit in 300 MB, but not in this heap. */
const HEAP_MIB = 48;

test(
  `a catcli catalog of ${ENTRIES} entries is imported in under 300 MB`,
  async (box) => {
    await writeLargeCatalog(box.path('catcli.catalog'), 'big', ENTRIES, 1000);
    const hook = box.write(
      'peak.cjs',
      `process.on('exit', () => require('node:fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`,
    );
    await box.run(process.execPath, [
      ...(IS_SOAK ? [] : [`--max-old-space-size=${HEAP_MIB}`]),
      '-r',
      hook,
      ALCOVE,
      'import',
      'catcli',
    ]);
    assert.equal(headOf(box, 'big').scans[0].files, ENTRIES);
    const peak = Number(fs.readFileSync(box.path('peak'), 'utf8')) * 1024;
    assert.ok(peak > 0 && peak < 300e6, `${peak} bytes`);
  },
  { timeout: 600_000 },
);

test.run();
