// The web page in Chromium, against a real server and real mounts. The tests share one collection, so those that change
// it come last.
/* global document, scrollTo */
import fs from 'node:fs';
import { text as readText } from 'node:stream/consumers';
import { loadCore, putGames } from '../support/board.js';
import { DESKTOP, launchBrowser, PHONE } from '../support/browser.js';
import {
  HOSTILE_NAMES,
  HOSTILE_TAG,
  ROTTED,
  seedCollection,
  seedGames,
  withoutCollection,
} from '../support/collection.js';
import { without } from '../support/needs.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';
import { assertSound, openPage } from '../support/web-page.js';
import { fileRoute, startServe } from '../support/web-server.js';

const options = { skip: withoutCollection() || without.programs('chromium'), timeout: 240_000 };

const shared = test.shared(async (box) => {
  const launching = launchBrowser(box);
  const toldToMister = await seedGames(box);
  await seedCollection(box);
  return { box, toldToMister, web: await startServe(box), browser: await launching };
});

/** The page is closed when the test ends. */
async function visit(own, device, path) {
  const { browser, web } = await shared();
  return openPage(own, browser, web, device, path);
}

const link = (within, name) => within.getByRole('link', { name });
const button = (within, name) => within.getByRole('button', { name, exact: typeof name === 'string' });
const rowsOf = (page, name) => page.getByRole('list', { name }).getByRole('listitem');
const sheetOf = (page) => page.getByRole('dialog');
const shows = (within, text) => within.getByText(text).first().waitFor();
const goTo = (page, section) => link(page.getByRole('navigation', { name: 'Sections' }), section).click();

async function untilNames(page, expected) {
  const { box } = await shared();
  const names = page.locator('.long-list .name');
  await box.until(async () => assert.deepEqual(await names.allTextContents(), expected) ?? true, 90_000);
}

for (const [size, device] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
  test(
    `${size}: a search finds a file once with all its disks, shows it, and Back undoes each step`,
    async (own) => {
      const page = await visit(own, device);
      await shows(page, 'names to search');
      assert.doesNotMatch(page.url(), /token/);
      await assertSound(page);
      await page.getByRole('searchbox').pressSequentially('EZE cote');
      await untilNames(page, ['Èze from above.jpg']);
      assert.match(await rowsOf(page, 'Results').textContent(), /laptop connected red away Hall cupboard/);

      await page.getByRole('searchbox').fill('fjord');
      await shows(page, 'Fjord cruise tickets.pdf');
      await assertSound(page);
      await button(page, 'Photos').click();
      const photos = ['Fjord at dawn.jpg', 'Fjord from the ferry.jpg', 'Eastern fjords.jpg', 'Westfjords road.jpg'];
      await untilNames(page, photos);
      await button(page, 'Grid').click();
      await page.waitForFunction(() => document.querySelector('.cell img')?.naturalWidth === 256);
      await link(page, 'Fjord at dawn').click();
      await page.waitForFunction(() => document.querySelector('.preview > img')?.naturalWidth === 900);
      await shows(sheetOf(page), 'Attic, box 3');
      await assertSound(page);

      await page.goBack();
      await sheetOf(page).waitFor({ state: 'detached' });
      await page.reload();
      await untilNames(page, photos);
      await assertSound(page);
      await page.goBack();
      await page.goBack();
      await shows(page, 'Fjord cruise tickets.pdf');
      await page.goBack();
      await shows(page, 'names to search');
    },
    options,
  );

  test(
    `${size}: a disk that is away can be browsed, and hostile names stay text`,
    async (own) => {
      const page = await visit(own, device, '/disks');
      const cardOf = (name) => page.getByRole('listitem').filter({ has: link(page, name) });
      assert.match(await cardOf('red').textContent(), /Hall cupboard.*Away.*free of 16\.0.MB.*VerifiedNever/);
      assert.match(await cardOf('blue').textContent(), /Connected.*1 rotted file/);
      await assertSound(page);
      await link(page, 'red').click();
      await link(page, 'Pictures').click();
      await shows(link(page, '2021 Côte'), '2 copies');
      await link(page, 'Treemap').click();
      await shows(page.frameLocator('iframe'), '2019 Norway');
      await page.goBack();
      await link(page, '2021 Côte').click();
      await link(page, 'Café terrace').click();
      await shows(sheetOf(page), 'connect red. Kept in: Hall cupboard');
      assert.equal(await link(page, 'Download').count(), 0);
      await button(page, 'Close').click();

      await goTo(page, 'Disks');
      await link(page, 'laptop').click();
      await link(page, 'History').click();
      await shows(page, '1 added');
      await assertSound(page);
      await link(page, /^Files$/).click();
      await link(page, 'Downloads').click();
      for (const shown of [...HOSTILE_NAMES.slice(0, 4), 'two\\nlines', 'photo\\u{202e}gpj.exe'])
        await shows(page, shown);
      await assertSound(page);
      await link(page, 'tagged.mp3').click();
      await shows(sheetOf(page), HOSTILE_TAG);
      await assertSound(page);
    },
    options,
  );

  test(
    `${size}: Safety says which disk to fetch, and Resources what has failed`,
    async (own) => {
      const page = await visit(own, device, '/safety');
      const policy = page.getByRole('region', { name: 'Policy photos' });
      assert.match(await policy.textContent(), /Falls short.*Fetch red .*Hall cupboard.*2023 Iceland.*1 of 3 copies/);
      await shows(page, /equals |lies within /);
      await assertSound(page);

      await goTo(page, 'Resources');
      await shows(rowsOf(page, 'Resources'), '3 of 3 found');
      await assertSound(page);
      await button(page, '1 failed').click();
      assert.match(await rowsOf(page, 'Resources').textContent(), /broken.*it is not a folder/);
      await link(page, 'broken').click();
      await shows(page, 'kind: Playlist');
      await assertSound(page);
    },
    options,
  );

  test(
    `${size}: a game is found by words and facets, marked and launched`,
    async (own) => {
      const { box, toldToMister } = await shared();
      const page = await visit(own, device, '/games');
      await shows(page, '10 games');
      await shows(page, HOSTILE_TAG);
      await assertSound(page);
      await link(page, /^Genre/).click();
      await button(sheetOf(page), /^Action/).click();
      await assertSound(page);
      await button(page, 'Show 3 games').click();
      await page.getByRole('searchbox').pressSequentially('moon');
      await untilNames(page, ['Moon Miner (USA)', 'Super Moon Miner (USA)']);

      const [title, core] = device === PHONE ? ['Moon Miner (USA)', 'NES'] : ['Super Moon Miner (USA)', 'SNES'];
      const star = button(rowsOf(page, 'Games'), `Favourite: ${title}`);
      assert.ok((await star.boundingBox()).height >= 48);
      await Promise.all([page.waitForResponse(/setFavorite/), star.click()]);
      await button(page, 'Favourites').click();
      await untilNames(page, [title]);
      await link(page, title).click();
      await assertSound(page);
      await button(page, 'Launch').click();
      const [, launcher] = await box.until(() => /^load_core (.*)\n$/.exec(toldToMister()));
      assert.ok(fs.readFileSync(launcher, 'utf8').includes(`/${title}.`));
      loadCore(box, core);
      await shows(page.getByRole('region', { name: 'Now playing' }), title);
      await star.click();
      await shows(page, 'No game matches');

      await link(page, 'Show all games').click();
      await link(page, 'Neon Sprint').click();
      await button(page, 'Launch').click();
      await shows(sheetOf(page), 'is not installed');
      await page.goBack();
      await button(page, 'Surprise me').click();
      await button(sheetOf(page), 'Launch').waitFor();
      assert.deepEqual(page.trouble, []);
    },
    options,
  );
}

test(
  'the keyboard alone finds, opens and downloads a file whose name is not UTF-8',
  async (own) => {
    const page = await visit(own, DESKTOP, '/?q=downloads/l');
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    await untilNames(page, ['latin-1 caf\\xe9.txt']);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await shows(sheetOf(page), '<script>alert(3)</script>');
    for (let presses = 0; presses < 5 && !(await focused()).includes('Download'); presses++)
      await page.keyboard.press('Tab');
    const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
    assert.match(await readText(await download.createReadStream()), /latin-1 caf/);
    await page.keyboard.press('Escape');
    await sheetOf(page).waitFor({ state: 'detached' });
    assert.match(await focused(), /^latin-1/);

    await page.keyboard.press('/');
    await page.keyboard.press('Control+A');
    await page.keyboard.type('artist:dvorak');
    await untilNames(page, ['01 Furiant.mp3', '02 Dumka.mp3']);
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await shows(sheetOf(page), 'Antonín Dvořák');
    await page.locator('audio').evaluate((audio) => audio.play());
    await page.waitForFunction(() => document.querySelector('audio').currentTime > 0);
    assert.deepEqual(page.trouble, []);
  },
  options,
);

test(
  "a user's HTML, opened by itself, runs nothing",
  async (own) => {
    const { web } = await shared();
    const page = await visit(own, DESKTOP);
    await shows(page, 'names to search');
    await page.goto(web.origin + fileRoute('laptop', `Downloads/${HOSTILE_NAMES[1]}`));
    await shows(page, '<script>alert(3)</script>');
    assert.deepEqual(
      page.trouble.filter((line) => line.startsWith('a dialog')),
      [],
    );
  },
  options,
);

test(
  'an empty, read-only server asks for its token, says what to do, and the page outlives its restart',
  async (own) => {
    const { browser } = await shared();
    const first = await startServe(own, ['--read-only']);
    const page = await openPage(own, browser, { ...first, token: 'wrong' }, PHONE);
    await shows(page, 'Alcove needs its token');
    await assertSound(page);
    await page.getByLabel('Address or token').fill(first.address);
    await page.keyboard.press('Enter');
    await shows(page, 'alcove add database home');
    assert.equal(await link(page, 'Games').count(), 0);

    await first.stop();
    await page.getByRole('searchbox').fill('file');
    await shows(page, 'The server does not answer');
    await assertSound(page);
    await storeCatalog(
      own,
      'big',
      Array.from({ length: 3000 }, (_, at) => fileEntry(`file ${at}`, 'x'.repeat(at))),
    );
    await startServe(own, ['--read-only', '--listen', first.host]);
    await shows(page, '40+ results');
    assert.equal(await link(page, 'Save as playlist').count(), 0);
    await page.evaluate(() => scrollTo(0, 1e6));
    await shows(page, '200+ results');
    await page.getByRole('searchbox').fill('size:large');
    await shows(page.getByRole('alert'), 'large');

    await goTo(page, 'Disks');
    await link(page, 'big').click();
    await shows(page, '3,000 files');
    await page.evaluate(() => scrollTo(0, 1e6));
    await link(page, 'file 2999').waitFor();
    assert.ok((await rowsOf(page, 'Contents').count()) < 50);
    await goTo(page, 'Search');
    await page.goBack();
    await link(page, 'file 2999').waitFor();
  },
  options,
);

test(
  'a MiSTer with no index shows only the remote, and each page of its games has an address',
  async (own) => {
    const { browser } = await shared();
    await seedGames(own);
    putGames(own, 'fat/games/NES', ...Array.from({ length: 510 }, (_, at) => `Quest ${1000 + at}.nes`));
    await own.alcove(['apply']);
    const page = await openPage(own, browser, await startServe(own), PHONE);
    await shows(page, '520 games');
    assert.deepEqual(await page.getByRole('navigation').getByRole('link').allTextContents(), [' Games', ' Resources']);
    await page.evaluate(() => scrollTo(0, 1e6));
    await link(page, 'Next').click();
    await shows(page, 'Quest 1495');
    await page.goBack();
    await link(page, 'Next').click();
    await page.reload();
    await shows(page, 'from number 501');
    await shows(page, 'Quest 1495');
    await page.getByRole('searchbox').fill('moon');
    await untilNames(page, ['Moon Miner (USA)', 'Super Moon Miner (USA)']);
    assert.deepEqual(page.trouble, []);
  },
  options,
);

test(
  'a search is saved as a playlist that is mounted, and a change of the manifests is planned and applied',
  async (own) => {
    const { box } = await shared();
    fs.rmSync(box.path('home/Alcove/Broken'));
    const page = await visit(own, PHONE, '/?q=harbour%20in:laptop');
    await link(page, 'Save as playlist').click();
    await page.getByLabel('Name').fill('../out');
    await page.keyboard.press('Enter');
    await shows(sheetOf(page), "can't be the name");
    await assertSound(page);
    await page.getByLabel('Name').fill('Harbours');
    await page.keyboard.press('Enter');
    await shows(page, 'mount: ~/Alcove/Harbours');
    assert.deepEqual(await box.list('home/Alcove/Harbours'), ['Bergen harbour.jpg', 'Harbour lights.jpg']);

    box.declare('Playlist', 'lists', { mount: '~/Alcove/Lists', query: { patterns: ['Packing'] } });
    await goTo(page, 'Resources');
    await shows(page.getByRole('list', { name: 'The plan' }), 'Playlist/lists');
    await button(page, 'Apply').click();
    await shows(page, 'The machine matches its manifests');
    assert.deepEqual(await box.list('home/Alcove/Lists'), ['Packing list.txt']);
    await button(page, 'Dismiss').click();
  },
  options,
);

test(
  'Safety starts a repair, a backup and a verification, and a rescan is watched and cancelled',
  async (own) => {
    const { box } = await shared();
    const page = await visit(own, DESKTOP, '/safety');
    const tray = page.getByRole('region', { name: 'Tasks' });
    await button(page, 'Repair blue').click();
    await shows(tray, '1 file copied');
    assert.ok(
      fs.readFileSync(box.path('media/blue', ROTTED)).equals(fs.readFileSync(box.path('media/laptop', ROTTED))),
    );
    await button(page, 'Back up photos').click();
    await shows(tray, 'blue: 7 files copied');
    await page.getByText('Use blue').waitFor({ state: 'detached' });

    // A hole of a terabyte takes no room, and far longer to read than the test waits.
    fs.truncateSync(box.write('media/blue/endless.bin'), 2 ** 40);
    await button(page, 'Rescan blue').click();
    await shows(tray, /blue: .* of 1\.0.TB/);
    await assertSound(page);
    await button(tray, 'Cancel').click();
    await shows(tray, 'Cancelled.');
    await button(page, 'Verify laptop').click();
    await shows(tray, /\d+ files sound/);
  },
  options,
);

test.run();
