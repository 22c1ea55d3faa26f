// usage: node scripts/screenshot.js
// Makes docs/images/search.png from the tests' collection. It needs a build, root, ffmpeg and Chromium.
/* global document */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { register } from 'tsx/esm/api';

register();
const { launchBrowser } = await import('../test/support/browser.js');
const { seedCollection } = await import('../test/support/collection.js');
const { Sandbox } = await import('../test/support/sandbox.js');
const { openPage } = await import('../test/support/web-page.js');
const { startServe } = await import('../test/support/web-server.js');

const OUTPUT = join(import.meta.dirname, '../docs/images/search.png');
const DEVICE = { viewport: { width: 1120, height: 600 }, deviceScaleFactor: 1.5 };

const box = new Sandbox();
try {
  await seedCollection(box);
  const page = await openPage(box, await launchBrowser(box), await startServe(box), DEVICE, '/?q=fjord%20type:file');
  await page.locator('.result img').first().waitFor();
  await page.evaluate(() =>
    Promise.all([document.fonts.ready, ...[...document.images].map((image) => image.decode())]),
  );
  fs.mkdirSync(dirname(OUTPUT), { recursive: true });
  await sharp(await page.screenshot())
    .png({ palette: true, effort: 10 })
    .toFile(OUTPUT);
} finally {
  await box.clear();
}
