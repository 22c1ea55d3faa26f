import fs from 'node:fs';
import { join } from 'node:path';
import { refuseUnsupportedNode } from '../../init/bootstrap/node-version.js';
import { compileAddon, sourceFiles } from '../../scripts/build/native/compile.js';
import { setProcessEnv } from '../support/environment.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');

test(
  'a mistake in the C fails the build',
  (box) => {
    const withMistake = (text) => () =>
      compileAddon([box.write('mistake.c', `${text}\n`), sourceFiles()[0]], box.path('addon.node'));
    assert.throws(withMistake('int broken( {'), /does not compile[^]*error/);
    assert.throws(withMistake('#include <no-such-header.h>'), /no-such-header/);
    assert.throws(withMistake('int caller(void) { return misspelt(); }'), /misspelt/);
    assert.throws(withMistake('int careless(void) { int unused; return 0; }'), /unused/);
  },
  { skip: without.addon() },
);

test('a machine without a compiler or headers builds without the addon', (box) => {
  const withoutHeaders = box.write('cc', '#!/bin/sh\nexec cc -nostdinc "$@"\n');
  fs.chmodSync(withoutHeaders, 0o755);
  for (const compiler of [box.path('absent'), 'false', withoutHeaders]) {
    setProcessEnv(box, 'CC', compiler);
    assert.match(compileAddon(sourceFiles(), box.path('addon.node')).lacking, /no C compiler|error/);
    assert.equal(fs.existsSync(box.path('addon.node')), false);
  }
});

test('only a Node that can require an ES module is supported', () => {
  const versions = ['18.20.8', '20.18.3', '20.19.0', '21.7.3', '22.0.0', '22.11.0', '22.12.0', '23.0.0', '26.1.0'];
  const isSupported = (node) => {
    let hasEnded = false;
    refuseUnsupportedNode({ versions: { node }, stderr: { write() {} }, exit: () => (hasEnded = true) });
    return !hasEnded;
  };
  assert.deepEqual(versions.filter(isSupported), ['20.19.0', '22.12.0', '23.0.0', '26.1.0']);
  assert.equal(JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8')).engines.node, '^20.19 || >=22.12');
});

test('npm start and the command stop at once on a Node that is not supported', async (box) => {
  const pretend = box.write('pretend.cjs', "Object.defineProperty(process.versions, 'node', { value: '22.11.0' });");
  // A copy, so that a failure of this test can't rebuild the checkout under the other tests.
  fs.cpSync(join(ROOT, 'init/bootstrap'), box.path('init/bootstrap'), { recursive: true });
  box.write('package.json', '{ "type": "module" }');
  for (const program of [['init/bootstrap/start.js'], [ALCOVE, 'doctor']]) {
    const { stdout, stderr } = await box.run(process.execPath, ['-r', pretend, ...program], { code: 1 });
    const [message, remedy] = stderr.split('\n');
    assert.deepEqual(
      [stdout, message],
      ['', 'Alcove needs Node 22.12 or later, or 20.19 or later in the 20 series. This is 22.11.0.'],
    );
    assert.ok(remedy.includes(process.execPath));
  }
});

test.run();
