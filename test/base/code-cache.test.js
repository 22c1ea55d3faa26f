import fs from 'node:fs';
import { join } from 'node:path';
import { dyingAt, stepNumbers, tryKills } from '../support/kills.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');

/** `find` as a package installs it, with no dist/cache. Returns a function that runs it, and one that lists its bytecode. */
function installFind(box) {
  const files = ['bin/alcove.cjs', 'commands/find.cjs', 'plain/keep-bytecode.cjs', 'version'];
  for (const file of files) fs.cpSync(join(ROOT, 'dist', file), box.path('package/dist', file));
  fs.symlinkSync(join(ROOT, 'node_modules'), box.path('package/node_modules'));
  const args = ['package/dist/bin/alcove.cjs', 'find', '--help'];
  const folder = box.path('run/bytecode');
  return {
    find: async (options) => (await box.run(process.execPath, args, options)).stdout,
    kept: () => fs.readdirSync(folder).map((name) => join(folder, name)),
  };
}

test('an installed package keeps bytecode at its first run, and uses it only for the same build', async (box) => {
  const { find, kept } = installFind(box);
  assert.match(await find(), /Search the databases/);
  const [file] = kept();
  const { ino, size } = fs.statSync(file);

  // V8 takes bytecode for any source of the same length, so the old text shows that the cache was used.
  const bundle = box.path('package/dist/commands/find.cjs');
  const source = fs.readFileSync(bundle, 'utf8');
  fs.writeFileSync(bundle, source.replace('Search the databases', 'SEARCH THE DATABASES'));
  assert.match(await find(), /Search the databases/);
  assert.equal(fs.statSync(file).ino, ino);

  fs.chmodSync(box.path('run'), 0o777);
  assert.match(await find(), /SEARCH THE DATABASES/, 'bytecode was read from a folder that others can write to');
  fs.chmodSync(box.path('run'), 0o700);

  fs.truncateSync(file, size >> 1);
  assert.match(await find(), /SEARCH THE DATABASES/);
  await find();
  assert.ok(fs.statSync(file).size > size * 0.9, 'bytecode that was cut short was not replaced');

  fs.writeFileSync(bundle, source);
  assert.match(await find(), /SEARCH THE DATABASES/);
  box.write('package/dist/version', '0.1.1+00000000\n');
  assert.match(await find(), /Search the databases/);
});

test('a kill at any step of keeping bytecode leaves a command that runs, and no litter', async (box) => {
  const { find, kept } = installFind(box);
  const dieAt = async (step) => {
    fs.rmSync(box.path('run'), { recursive: true, force: true });
    await find({ code: 'any', env: dyingAt(box, step) });
  };
  await dieAt(0);
  await tryKills(
    box,
    'keeping bytecode',
    stepNumbers(box),
    async (step) => {
      await dieAt(step);
      assert.match(await find(), /Search the databases/);
      assert.equal(kept().length, 1);
    },
    { few: Infinity },
  );
});

test.run();
