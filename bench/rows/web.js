// The web page, in Chromium, over a database of a million names and a catalog with one very long folder.
/* global addEventListener, document, innerHeight, innerWidth, MutationObserver, requestAnimationFrame, scrollBy, scrollTo, window */
import * as assert from 'node:assert/strict';
import { DESKTOP, launchBrowser } from '../../test/support/browser.js';
import { fileEntry, storeCatalog } from '../../test/support/stored-catalog.js';
import { openPage } from '../../test/support/web-page.js';
import { WebClient } from '../../test/support/web-server.js';
import { memoryOf } from '../memory.js';

/** Each is typed letter by letter. Common, rare and absent words, in names and in folders. */
const TYPED = ['readme', 'sha224sum', 'python json', 'zcat', 'contention', 'qzé', 'share doc copy', 'img 0777'];
const FOLDER_SIZE = 100_000;
const CLIENTS = 50;
const SEARCHES_EACH = 4;
const ROUNDS = 6;

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil((values.length - 1) * share)];

export default {
  peers: { chromium: 'chromium' },
  async run(bench) {
    const corpus = await bench.corpus();
    bench.declare('Database', 'all', { dirs: [corpus.path] });
    bench.declare('Server', 'web', { listen: '127.0.0.1:0' });
    const photo = (_, at) => fileEntry(`camera/IMG_${String(at).padStart(6, '0')}.jpg`, String(at), { hash: 'sha256' });
    await storeCatalog(bench, 'photos', Array.from({ length: FOLDER_SIZE }, photo));
    await bench.alcove(['apply']);
    const web = new WebClient((await bench.alcove(['serve', '--url'])).stdout.trim());
    const browser = await launchBrowser(bench, ['chromium']);

    const page = await openPage(bench, browser, web, DESKTOP);
    await firstLoad(bench, page);
    // The first search reads the names into memory.
    await web.call('search', { args: ['qzqz'] });
    await keystrokes(bench, page, corpus.entries + FOLDER_SIZE);
    await longFolder(bench, page, web);
    assert.deepEqual(page.trouble, []);
    await browser.close();
    await manyClients(bench, web);
  },
};

async function firstLoad(bench, page) {
  await page.getByText('names to search').waitFor();
  const bytes = await page.evaluate(async () => {
    await document.fonts.ready;
    return performance.getEntries().reduce((sum, { transferSize = 0 }) => sum + transferSize, 0);
  });
  bench.report({ work: 'the first load, as sent: gzipped, with its font', unit: 'bytes', ours: bytes, target: 200e3 });
}

/** From the key going down to the end of the first frame that has the results for the new text. */
async function keystrokes(bench, page, names) {
  await page.evaluate(() => {
    const afterPaint = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const settled = () =>
      new Promise((done) => {
        const observer = new MutationObserver(() => {
          if (!document.querySelector('.count[aria-busy=false]')) return;
          observer.disconnect();
          done();
        });
        observer.observe(document.body, { subtree: true, attributeFilter: ['aria-busy'], childList: true });
      });
    addEventListener('keydown', ({ timeStamp }) => {
      window.lastKey = settled()
        .then(afterPaint)
        .then(() => performance.now() - timeStamp);
    });
  });
  const threadTime = await threadClock(page);
  const before = await threadTime();
  const times = [];
  for (const text of TYPED) {
    await page.getByRole('searchbox').fill('');
    for (const [at, letter] of [...text].entries()) {
      // Playwright would send an accented letter as text with no key.
      if (letter > '~') await page.keyboard.press('Shift');
      await page.keyboard.type(letter);
      times.push({ typed: text.slice(0, at + 1), ms: await page.evaluate(() => window.lastKey) });
    }
  }
  const perKey = ((await threadTime()) - before) / times.length;
  const first = await page.locator('.result .name').first().textContent();
  assert.match(first, /^IMG_\d*0777/);
  const slowest = times.reduce((a, b) => (b.ms > a.ms ? b : a));
  const work = `a keystroke to painted results, over ${names.toLocaleString('en')} names`;
  const median = quantile(
    times.map(({ ms }) => ms),
    0.5,
  );
  bench.report({ work: `${work}, the median of ${times.length}`, unit: 'ms', ours: median, target: 100 });
  bench.report({ work: `the slowest keystroke ("${slowest.typed}")`, unit: 'ms', ours: slowest.ms, target: 100 });
  bench.report({ work: "the page's processor time a keystroke", unit: 'ms', ours: perKey });
}

/** Gives a function that reads the processor time of the page's main thread, in ms. Other load hardly changes it. */
async function threadClock(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  return async () => {
    const { metrics } = await session.send('Performance.getMetrics');
    return metrics.find(({ name }) => name === 'TaskDuration').value * 1000;
  };
}

async function longFolder(bench, page, web) {
  const opening = await bench.time(async () => {
    await page.goto(`${web.origin}/disks/Catalog/photos?path=camera`);
    await page.getByText('IMG_000000.jpg').waitFor();
  });
  bench.report({ work: 'opening a folder of 100,000 entries', unit: 'ms', ours: opening });
  await page.getByText('1 copy').first().waitFor();

  const threadTime = await threadClock(page);
  const before = await threadTime();
  // A fast flick of 120 px a frame, from the middle of the list.
  const { gaps, blanks } = await page.evaluate(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    scrollTo(0, document.documentElement.scrollHeight / 2);
    for (let count = 0; count < 10; count++) await frame();
    const result = { gaps: [], blanks: 0 };
    for (let last = await frame(); result.gaps.length < 300;) {
      scrollBy(0, 120);
      const now = await frame();
      result.gaps.push(now - last);
      last = now;
      if (!document.elementFromPoint(innerWidth / 2, innerHeight - 5)?.closest('.long-list > li')) result.blanks++;
    }
    return result;
  });
  const perFrame = ((await threadTime()) - before) / gaps.length;
  bench.report({
    work: "scrolling it at 7,200 px a second: the page's processor time a frame",
    unit: 'ms',
    ours: perFrame,
    target: 16,
  });
  assert.equal(blanks, 0, `${blanks} frames had rows missing`);
  await page.keyboard.press('End');
  await page.getByText('IMG_099999.jpg').waitFor();
  const work = 'the time between frames, 95th percentile';
  bench.report({ work, unit: 'ms', ours: quantile(gaps, 0.95), target: 17 });
}

/** The answers must be those that one client gets alone, which are first checked against `find`. */
async function manyClients(bench, web) {
  const { pid } = (await web.call('status', { args: ['Server/web'] })).resources[0];
  const expected = [];
  for (const text of TYPED) {
    const answer = await web.call('search', { args: [text], limit: 40 });
    const found = await web.call('find', { args: text.split(' '), ignoreCase: true, ignoreAccents: true, limit: 40 });
    assert.equal(answer.results.length, found.length, text);
    for (const { places } of answer.results) {
      assert.ok(
        text.split(' ').every((word) => places[0].path.toLowerCase().includes(word)),
        places[0].path,
      );
    }
    expected.push(JSON.stringify(answer));
  }
  async function client(number) {
    for (let count = 0; count < SEARCHES_EACH; count++) {
      const at = (number + count) % TYPED.length;
      assert.equal((await web.post('search', { args: [TYPED[at]], limit: 40 })).text, expected[at]);
    }
  }
  const sizes = [];
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    times.push(await bench.time(() => Promise.all(Array.from({ length: CLIENTS }, (_, number) => client(number)))));
    sizes.push(memoryOf(pid, 'VmRSS'));
  }
  const searches = CLIENTS * SEARCHES_EACH;
  bench.report({
    work: `${CLIENTS} clients at once, ${searches} searches, each answer checked`,
    unit: 'ms',
    ours: quantile(times, 0.5),
  });
  // Memory rises and falls between collections, so the highest of each half is taken.
  const [theirs, ours] = [sizes.slice(0, ROUNDS / 2), sizes.slice(ROUNDS / 2)].map((half) => Math.max(...half));
  const half = ((searches * ROUNDS) / 2).toLocaleString('en');
  bench.report({
    work: `the server's memory in the last ${half} searches`,
    unit: 'bytes',
    ours,
    against: `in the first ${half}`,
    theirs,
    target: 1.05,
  });
}
