// A browser tab on the web page, and the checks that every screen must pass.
/* global document, window */
import * as assert from 'node:assert/strict';
import { join } from 'node:path';
import axe from 'axe-core';

/** Signs in, and opens `path`. The page gains `trouble`: its errors, its dialogs, and its requests to other servers. */
export async function openPage(box, browser, web, device, path = '/') {
  const context = await browser.newContext({ locale: 'en-GB', timezoneId: 'UTC', reducedMotion: 'reduce', ...device });
  box.finally(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  page.trouble = [];
  page.on('pageerror', (error) => page.trouble.push(error.message));
  page.on('dialog', (dialog) => page.trouble.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on(
    'request',
    (request) =>
      request.url().startsWith(web.origin) || request.url().startsWith('data:') || page.trouble.push(request.url()),
  );
  page.on('console', (line) => /Content Security Policy|Trusted/.test(line.text()) && page.trouble.push(line.text()));
  await page.goto(`${web.origin}${path}#token=${web.token}`);
  return page;
}

/** Once nothing is loading: no trouble so far, nothing wider than the window, and no complaint from axe, light or dark. */
export async function assertSound(page) {
  await page.waitForFunction(() => !document.querySelector('.loading'));
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  // The treemap's frame lets no other script in, and has tests of its own.
  const violations = (options) =>
    page.evaluate(async (given) => {
      const result = await window.axe.run({ iframes: false, preload: false, resultTypes: ['violations'], ...given });
      return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    }, options);
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.deepEqual(await violations({ runOnly: ['color-contrast', 'link-in-text-block'] }), []);
  await keepScreenshot(page);
  await page.emulateMedia({ colorScheme: 'light' });
  assert.deepEqual(await violations({}), []);
  await keepScreenshot(page);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.ok(width <= page.viewportSize().width, `${page.url()} is ${width} px wide`);
  assert.deepEqual(page.trouble, []);
}

let screenshots = 0;

/** With SCREENSHOTS=FOLDER, each screen that is checked is also saved, for a person to look at. */
async function keepScreenshot(page) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${String(++screenshots).padStart(2, '0')}.png`) });
}
