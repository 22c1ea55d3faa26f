import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../support/browser.js';
import { without } from '../support/needs.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const HOSTILE = [
  '<img src=x onerror=alert(1)>',
  '<script>alert(1)<',
  '"><!--',
  "${alert(1)}'&amp;",
  '__proto__',
  '\ufeff日本語',
];
const sized = (path, size, more) => fileEntry(path, '', { size, ...more });

/** Opens a page in Chromium. `trouble` gathers its errors, dialogs and requests for anything but itself. */
async function browse(box, file) {
  const browser = await launchBrowser(box);
  const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
  const url = pathToFileURL(box.path(file)).href;
  const trouble = [];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => trouble.push(message.text()));
  page.on('dialog', (dialog) => trouble.push(dialog.message()));
  page.on('request', (request) => request.url() !== url && trouble.push(request.url()));
  await page.goto(url);
  return { page, trouble };
}

test(
  'the treemap is true to size, can be clicked into and out of, and shows hostile names as text',
  async (box) => {
    const name = '<b>&disk';
    await storeCatalog(box, name, [
      ...HOSTILE.map((each, at) => sized(`odd/${each}`, 1000 - at)),
      sized('odd/new\nline\tcaf\udce9\u202e', 15),
      sized('odd/<script>alert(1)<x/script>', 0),
      sized('film.mkv', 12_000),
      sized('a.zip', 3000, { archive: true }),
      sized('a.zip/member', 90_000, { member: true }),
      ...Array.from({ length: 400 }, (_, at) => sized(`many/${at}`, 2)),
    ]);
    await box.alcove(['du', '-a', '--html', 'map.html']);
    const { page, trouble } = await browse(box, 'map.html');
    const rows = () => page.locator('.row .name').allTextContents();
    const at = (...trail) =>
      box.until(async () => (await page.locator('.crumb').allTextContents()).join('/') === [name, ...trail].join('/'));
    const tile = (text) => page.locator('.level-0', { has: page.getByText(text, { exact: true }) });
    const area = async (text) => tile(text).evaluate((element) => element.offsetWidth * element.offsetHeight);

    await at();
    assert.equal(await page.title(), `${name}: disk usage`);
    assert.deepEqual(await rows(), ['film.mkv', 'odd', 'a.zip', 'many']);
    assert.equal(await page.textContent('#total'), '21.3K in 410 files');
    assert.ok(Math.abs((await area('film.mkv')) / (await area('odd')) - 2) < 0.1);

    await tile('odd').click();
    await at('odd');
    assert.deepEqual((await rows()).slice(0, 7), [...HOSTILE, 'new\\nline\\tcaf\\xe9\\u{202e}']);
    await tile(HOSTILE[0]).hover();
    assert.equal(await page.textContent('#tip .name'), HOSTILE[0]);
    assert.equal(await page.locator('img, b').count(), 0);
    await page.goBack();
    await at();

    await tile('a.zip').click();
    await at('a.zip');
    assert.deepEqual(await rows(), ['member']);
    await page.keyboard.press('Escape');
    await at();

    await page.locator('.row', { hasText: 'many' }).click();
    await page.locator('.row', { hasText: '100 more entries' }).click();
    await at('many', 'smaller entries');
    assert.equal((await rows()).length, 100);
    await page.click('#up');
    await at('many');
    await page.locator('.crumb').first().click();
    await at();
    assert.deepEqual(trouble, []);
  },
  { skip: without.programs('chromium'), timeout: 180_000 },
);

test.run();
