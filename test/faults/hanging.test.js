import { startWatch, untilListed } from '../support/machine.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';
import { contentsOf, litterIn } from './collection.js';

const options = { skip: without.programs('bindfs'), timeout: 180_000 };

/** A FUSE mount at `share` that can be made to hang, a database and a catalog of it, and a local playlist. */
async function withShare(box) {
  box.write('served/sub/far.txt');
  const caches = 'attr_timeout=0,entry_timeout=0';
  const server = box.start('bindfs', ['-f', '--no-allow-other', '-o', caches, 'served', box.mkdir('share')]);
  await box.until(() => box.mounts().length === 1);
  box.env.ALCOVE_STALL_TIMEOUT = '8s';
  box.declare('Database', 'far', { dirs: '../share' });
  box.declare('Catalog', 'shelf', { source: '../share' });
  box.declare('Playlist', 'near', { files: box.write('near/one'), mount: '../mnt/near' });
  await box.alcove(['apply']);
  return { hang: () => server.kill('SIGSTOP'), answer: () => server.kill('SIGCONT') };
}

test(
  'a source that hangs fails only what reads it, keeps its entries, and works again when it answers',
  async (box) => {
    const share = await withShare(box);
    const before = await contentsOf(box);
    share.hang();
    box.declare('Database', 'local', { dirs: '../near' });
    box.declare('FacetImport', 'table', { collection: 'NES', file: '../share/nes.tsv' });
    box.declare('Playlist', 'listed', { lists: '../share/list.m3u', mount: '../mnt/listed' });
    const applied = await box.json(['apply'], { code: 1 });
    const names = (list) => list.map(({ name }) => name);
    assert.ok(names(applied.changes).includes('local') && names(applied.waiting).includes('table'));
    assert.ok(names(applied.errors).includes('listed') && !names(applied.errors).includes('near'));
    const updated = await box.json(['update', 'far', 'local'], { code: 1 });
    assert.deepEqual([names(updated.changes), names(updated.errors)], [['local'], ['far']]);
    assert.match(JSON.stringify(updated.errors), /share gave no answer/);
    assert.deepEqual(await box.list('mnt/near'), ['one']);
    assert.equal((await box.alcove(['find', '--in', 'far'])).stdout, before.database);
    assert.equal((await box.alcove(['find', '--in', 'shelf'])).stdout, before.shelf);

    share.answer();
    box.write('served/nes.tsv', 'ROM\tGenre\nA.nes\tAction\n');
    box.write('served/list.m3u', 'sub/far.txt\n');
    await box.alcove(['apply']);
    assert.deepEqual(await box.list('mnt/listed'), ['far.txt']);
    assert.deepEqual(await litterIn(box), []);
    await box.alcove(['down']);
    await box.until(() => box.processes().length === 1);
  },
  options,
);

test(
  'while a source hangs, watch goes on with the rest, and stops when it is told to',
  async (box) => {
    const share = await withShare(box);
    box.write('served/list.m3u', 'sub/far.txt\n');
    box.declare('Playlist', 'listed', { lists: '../share/list.m3u', mount: '../mnt/listed' });
    const watch = startWatch(box);
    await untilListed(box, 'mnt/listed', ['far.txt']);
    share.hang();
    box.declare('Database', 'far', { dirs: '../share', ignoreHidden: true });
    await box.until(() => /gave no answer/.test(watch.log()), 60_000);
    box.declare('Playlist', 'near', { files: box.write('near/two'), mount: '../mnt/near' });
    await box.until(async () => String(await box.list('mnt/near')) === 'two', 60_000);
    await watch.stop();
    share.answer();
    await box.alcove(['apply']);
    assert.match((await box.alcove(['find', '--in', 'far'])).stdout, /far\.txt/);
  },
  options,
);

test.run();
