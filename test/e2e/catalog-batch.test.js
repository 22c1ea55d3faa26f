import fs from 'node:fs';
import { headOf, pathsOf } from '../support/catalogs.js';
import { makeDisk, withoutDisks } from '../support/disks.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const ADD = [ALCOVE, 'add', 'catalog', 'dvd-{nn}', 'drive', '--batch'];
const prompts = (child) =>
  Object.values(child.output())
    .slice(1)
    .join('')
    .match(/Put in the disc/g)?.length ?? 0;

test(
  'a batch takes disc after disc, passes over one that it has, and a later batch numbers on',
  async (box) => {
    box.mkdir('manifests');
    const [one, two] = [await makeDisk(box, 'DVD', { one: '' }), await makeDisk(box, 'DVD', { two: '' })];
    await one.plug('drive');
    const child = box.start(process.execPath, ADD);
    const changes = [() => {}, () => one.unplug(), () => two.plug('drive')];
    for (const [done, change] of changes.entries()) {
      await box.until(() => prompts(child) === done + 1);
      await change();
      child.stdin.write('\n');
    }
    child.stdin.end('q\n');
    const { code, stdout, stderr } = await child.done;
    assert.equal(code, 0, stderr);
    assert.equal(stdout, '+ Catalog/dvd-01  scan  new\n1 change\n+ Catalog/dvd-02  scan  new\n1 change\n');
    assert.match(stderr, /already catalogued as dvd-01[^]*There is no disc[^]*2 discs catalogued/);
    assert.deepEqual([(await pathsOf(box, 'dvd-01'))[1], (await pathsOf(box, 'dvd-02'))[1]], ['one', 'two']);

    await two.unplug();
    box.write('drive/three');
    await box.run(process.execPath, ADD, { input: '\n' });
    assert.equal(headOf(box, 'dvd-04'), undefined);
    fs.renameSync(box.path('drive/three'), box.path('drive/four'));
    await box.run(process.execPath, ADD);
    assert.deepEqual([await pathsOf(box, 'dvd-03'), await pathsOf(box, 'dvd-04')], [['three'], ['four']]);
  },
  { skip: withoutDisks() },
);

test(
  'on a terminal, a batch takes a new disc without a key being pressed',
  async (box) => {
    box.mkdir('manifests');
    const disk = await makeDisk(box, 'DVD', { one: '' });
    box.mkdir('drive');
    const child = box.start('script', [
      '-qec',
      [process.execPath, ...ADD].map((word) => `'${word}'`).join(' '),
      '/dev/null',
    ]);
    await box.until(() => prompts(child) === 1);
    await disk.plug('drive');
    await box.until(() => prompts(child) === 2);
    child.stdin.write('q\n');
    assert.equal((await child.done).code, 0);
    assert.deepEqual(await pathsOf(box, 'dvd-01'), ['lost+found', 'one']);
  },
  { skip: withoutDisks() || without.programs('script') },
);

test.run();
