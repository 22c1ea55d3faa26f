import { suite } from 'uvu';
import { NEEDS_ADDON } from './needs.js';
import { Sandbox } from './sandbox.js';

export * as assert from 'node:assert/strict';

const tests = suite('');

/**
 * A uvu test with a time-out and a sandbox of its own, which is cleared away whatever happens.
 * `skip` is false, or the reason why the test can't run here. ONLY=text runs just the tests whose names hold that text.
 */
export function test(name, body, { timeout = 120_000, skip = false } = {}) {
  if (process.env.ONLY && !name.includes(process.env.ONLY)) return;
  if (skip === NEEDS_ADDON && process.env.REQUIRE_ADDON) {
    throw new Error(`"${name}" can't run: the FUSE addon was not built, and REQUIRE_ADDON is set`);
  }
  if (skip) {
    console.log(`skipped: ${name} (${skip})`);
    return tests.skip(name, body);
  }
  tests(name, async () => {
    const box = new Sandbox();
    let timer;
    const late = new Promise((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`timed out after ${timeout} ms`)), timeout);
    });
    try {
      await Promise.race([body(box), late]);
    } catch (error) {
      // uvu would hide the message of an assertion that is not its own.
      throw Object.assign(new Error(error.message), { stack: error.stack });
    } finally {
      clearTimeout(timer);
      await box.clear();
    }
  });
}

/**
 * For a set-up that is too slow to repeat. Gives a function that runs it once, in a sandbox that lasts until the file's
 * last test has ended, and gives its result each time.
 */
test.shared = (setUp) => {
  let box;
  let result;
  tests.after(() => box?.clear());
  return () => {
    box ??= new Sandbox();
    return (result ??= setUp(box));
  };
};

/** The last line of every test file. */
test.run = () => tests.run();
