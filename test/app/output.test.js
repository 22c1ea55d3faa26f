import fs from 'node:fs';
import { writeOutput } from '../../src/app/output.ts';
import { assert, test } from '../support/test.js';

function contextIn(box, signal = new AbortController().signal) {
  const events = [];
  return { paths: { home: box.dir }, cwd: box.dir, signal, events, emit: (event) => events.push(event) };
}

test('a document with no file, or for standard output, is given as events', async (box) => {
  for (const file of [undefined, '-', '/dev/stdout']) {
    const context = contextIn(box);
    await writeOutput(['a', 'b'], file, context);
    assert.deepEqual(context.events, [
      { type: 'output', data: 'a' },
      { type: 'output', data: 'b' },
    ]);
  }
});

test('a private file behind a link is replaced, stays private, and the link stays', async (box) => {
  const file = box.write('real', 'old');
  fs.chmodSync(file, 0o600);
  fs.symlinkSync('real', box.path('link'));
  const context = contextIn(box);
  await writeOutput(['caf\udce9'], 'link', context);
  assert.deepEqual(fs.readFileSync(file), Buffer.from('caf\xe9', 'latin1'));
  assert.equal(fs.statSync(file).mode & 0o777, 0o600);
  assert.equal(fs.readlinkSync(box.path('link')), 'real');
  assert.deepEqual(context.events, [{ type: 'note', text: 'Wrote link.' }]);
});

test('a file that the caller has open is added to, and not replaced', async (box) => {
  const fd = fs.openSync(box.write('log', 'before '), 'a');
  box.finally(() => fs.closeSync(fd));
  await writeOutput(['document'], `/dev/fd/${fd}`, contextIn(box));
  fs.writeSync(fd, ' after');
  assert.equal(fs.readFileSync(box.path('log'), 'utf8'), 'before document after');
});

test('a refusal or an abort leaves the old file, and nothing beside it', async (box) => {
  const file = box.write('out/file', 'old');
  const checkReplaceable = () => assert.fail('refused');
  await assert.rejects(writeOutput(['new'], file, contextIn(box), { checkReplaceable }), /refused/);

  const controller = new AbortController();
  function* pieces() {
    yield 'x'.repeat(100_000);
    controller.abort();
    yield 'y';
  }
  await assert.rejects(writeOutput(pieces(), file, contextIn(box, controller.signal)), { name: 'AbortError' });
  assert.equal(fs.readFileSync(file, 'utf8'), 'old');
  assert.deepEqual(fs.readdirSync(box.path('out')), ['file']);
});

test.run();
