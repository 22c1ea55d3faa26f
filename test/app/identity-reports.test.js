// The reports on stored scans, called as operations: which names count as copies, and what is said about the rest.
import { du } from '../../src/app/browse/du.ts';
import { ls } from '../../src/app/browse/ls.ts';
import { coverage } from '../../src/app/compare/coverage.ts';
import { diff } from '../../src/app/compare/diff.ts';
import { dupes } from '../../src/app/compare/dupes.ts';
import { history } from '../../src/app/compare/history.ts';
import { where } from '../../src/app/compare/where.ts';
import { collect } from '../support/collect.js';
import { contextOf } from '../support/context.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

const file = (path, contents, more) => fileEntry(path, contents, { hash: 'sha256', ...more });
const place = (uuid, path = '/', more = {}) => ({ type: 'ext4', uuid, path, ownMount: true, at: '', ...more });
const on = (...backing) => ({ binding: { ...backing[0], backing }, knowsLinks: true });
const throughFuse = (...backing) => ({
  binding: { type: 'fuse', label: 'view', path: '/', ownMount: true, backing },
  knowsLinks: true,
});
const titles = (items) => items.map(({ index, path }) => `${index}:${path}`);

async function report(box, operation, args, options = {}) {
  const said = [];
  const emit = ({ text }) => text && said.push(text);
  const { batches, summary } = operation.publish(await operation.run({ args, ...options }, contextOf(box, { emit })));
  const items = (await collect(batches)).flat();
  return { items, summary, said: said.join('\n') };
}

const itemsOf = async (...args) => (await report(...args)).items;

async function copiesOf(box, args, options) {
  const items = await itemsOf(box, coverage, args, { copies: 9, ...options });
  return items.map(({ path, copies }) => `${path} ${copies}`);
}

test('NAME:PATH takes wildcards and either Unicode form, and an exact name wins over both', async (box) => {
  const names = ['*.txt', 'a.txt', 'é/both', 'e\u0301/both', 'e\u0301/only', 'n\u0303.md'];
  await storeCatalog(
    box,
    'a',
    names.map((name) => file(name, name)),
  );
  await storeCatalog(box, 'b', [file('other.md', '1')]);
  const listed = async (text) => titles(await itemsOf(box, ls, [text]));
  assert.deepEqual(await listed('a:*.txt'), ['a:*.txt']);
  assert.deepEqual(await listed('a:?.tx?'), ['a:*.txt', 'a:a.txt']);
  assert.deepEqual(await listed('a:é/both'), ['a:é/both']);
  assert.deepEqual(await listed('a:é/only'), ['a:e\u0301/only']);
  assert.deepEqual(await listed('a:?.md'), ['a:n\u0303.md']);
  assert.deepEqual(await listed('*:oth*'), ['b:other.md']);
  await assert.rejects(listed('*:none*'), /no such file/);
  await assert.rejects(itemsOf(box, where, ['a:?.tx?']), /fits more than one/);
  assert.deepEqual(await copiesOf(box, ['*:oth*']), ['other.md 1']);
});

test('du -S with no name puts the largest catalog first', async (box) => {
  for (const [name, contents] of Object.entries({ a: '22', b: '333', c: '1' })) {
    await storeCatalog(box, name, [file('f', contents)]);
  }
  assert.deepEqual(titles(await itemsOf(box, du, [], { size: true })), ['b:', 'a:', 'c:']);
});

test('a file in a pool is no copy of itself on a disk of that pool', async (box) => {
  await storeCatalog(box, 'one', [file('lone', '1'), file('twice', '22')], on(place('1')));
  await storeCatalog(box, 'two', [file('twice', '22')], on(place('2')));
  await storeCatalog(box, 'pool', [file('lone', '1'), file('twice', '22')], throughFuse(place('1'), place('2')));
  assert.deepEqual(await copiesOf(box, ['one']), ['lone 1', 'twice 2']);
  assert.deepEqual(await copiesOf(box, ['pool']), ['lone 1', 'twice 2']);
  assert.deepEqual(await copiesOf(box, ['pool'], { without: ['two'] }), ['lone 0', 'twice 0']);
  const sets = await itemsOf(box, dupes, []);
  assert.deepEqual(
    sets.map(({ files }) => titles(files)),
    [['one:twice', 'two:twice']],
  );
  assert.deepEqual(await itemsOf(box, where, ['pool:lone']), []);
});

test('a disk that is mounted inside another catalog is still one disk', async (box) => {
  await storeCatalog(box, 'inner', [file('f', '1')], on(place('2')));
  await storeCatalog(box, 'outer', [file('mnt/f', '1')], on(place('1'), place('2', '/', { at: 'mnt' })));
  assert.deepEqual(await copiesOf(box, []), ['f 1', 'mnt/f 1']);
  assert.deepEqual(await itemsOf(box, dupes, []), []);
});

test('a copy on a file system of unknown backing is not counted, and an older scan is, each with a warning', async (box) => {
  await storeCatalog(box, 'disk', [file('f', '1')], on(place('1')));
  await storeCatalog(box, 'view', [file('f', '1')], throughFuse(place('v', '/', { unknown: true })));
  assert.deepEqual(await copiesOf(box, []), ['f 1', 'f 1']);
  const { items, said } = await report(box, dupes, []);
  assert.deepEqual(items, []);
  assert.match(said, /can't tell which disk holds the files of view/);
  assert.doesNotMatch(said, /earlier Alcove/);
  await storeCatalog(box, 'old', [file('f', '1')], { binding: place('3') });
  await storeCatalog(box, 'taken', [file('f', '1')], { imported: 'abc' });
  assert.deepEqual(await copiesOf(box, ['disk']), ['f 3']);
  assert.match((await report(box, coverage, ['disk'])).said, /old and taken: imported, or scanned by an earlier/);
});

test("hard links between folders of the system's disk are one file, also where an export has no inodes", async (box) => {
  const folder = (name) => on(place('1', `/${name}`, { ownMount: false }));
  await storeCatalog(
    box,
    'a',
    [file('link', '1', { inode: 7, linkGroup: 1 }), file('real', '22', { inode: 8 })],
    folder('a'),
  );
  await storeCatalog(
    box,
    'b',
    [file('link', '1', { inode: 7, linkGroup: 5 }), file('real', '22', { inode: 9 })],
    folder('b'),
  );
  await storeCatalog(box, 'c', [file('link', '1', { linkGroup: 3 })], folder('c'));
  assert.deepEqual(await copiesOf(box, ['a']), ['link 1', 'real 2']);
  assert.deepEqual(
    (await itemsOf(box, dupes, [])).map(({ files }) => titles(files)),
    [['a:real', 'b:real']],
  );
  assert.deepEqual(await itemsOf(box, where, ['a:link']), []);
});

test('a rotted file, and one whose hash is a guess, is no copy', async (box) => {
  await storeCatalog(box, 'good', [file('d/rot', '1'), file('e/guess', '22')], on(place('1')));
  const doubtful = [file('d/rot', '1', { rotted: 5000 }), file('e/guess', '22', { unconfirmed: true })];
  await storeCatalog(box, 'bad', doubtful, on(place('2')));
  assert.deepEqual(await copiesOf(box, ['good']), ['d/rot 1', 'e/guess 1']);
  const own = await itemsOf(box, coverage, ['bad']);
  assert.deepEqual(
    own.map(({ copies, state }) => `${copies} ${state}`),
    ['1 rotted', '1 unconfirmed'],
  );
  assert.deepEqual(await itemsOf(box, dupes, []), []);
  assert.deepEqual(await itemsOf(box, dupes, [], { folders: true }), []);
  const { items, said } = await report(box, where, ['good:d/rot']);
  assert.deepEqual(items, []);
  assert.match(said, /bad:d\/rot has rotted/);
  assert.deepEqual(titles(await itemsOf(box, where, ['bad:d/rot'])), ['good:d/rot']);
  assert.deepEqual(
    (await itemsOf(box, diff, ['good:d', 'bad:d'])).map(({ what }) => what),
    [['contents']],
  );
});

test('rot that was found in one catalog holds for the same file in another', async (box) => {
  await storeCatalog(box, 'laptop', [file('f', '1'), file('g', '2')], on(place('1')));
  await storeCatalog(box, 'disk', [file('f', '1', { rotted: 5000 }), file('g', '2')], { ...on(place('2')), rotted: 1 });
  await storeCatalog(box, 'view', [file('f', '1'), file('g', '2')], throughFuse(place('2')));
  assert.deepEqual(await copiesOf(box, ['laptop'], { in: ['view'] }), ['f 1', 'g 2']);
  assert.deepEqual(await itemsOf(box, where, ['laptop:f'], { in: ['view'] }), []);
  assert.deepEqual(
    (await itemsOf(box, dupes, [])).map(({ files }) => files[0].path),
    ['g'],
  );
});

test('where takes the name of a file that is not here, and finds its renamed copies too', async (box) => {
  await storeCatalog(box, 'a', [file('2019/cafe\u0301.jpg', '1'), file('2019/other.jpg', '22')]);
  await storeCatalog(box, 'b', [file('renamed', '1')]);
  const found = async (name) => (await itemsOf(box, where, [name])).map(({ path, by }) => `${path} ${by}`);
  assert.deepEqual(await found('café.jpg'), ['2019/cafe\u0301.jpg name', 'renamed hash']);
  assert.deepEqual(await found('2019/o*'), ['2019/other.jpg name']);
  assert.deepEqual(await found('19/other.jpg'), []);
});

test('history follows a file through moves, by any path that it had', async (box) => {
  const scans = [
    [file('stay', '0')],
    [file('stay', '0'), file('a/f', '11'), file('a/g', '333')],
    [file('stay', '0'), file('b/f', '11'), file('b/g', '333')],
    [file('stay', '0'), file('b/f', '12'), file('b/g', '333')],
    [file('stay', '0'), file('b/g', '333')],
  ];
  for (const entries of scans) await storeCatalog(box, 'disk', entries);
  const trail = async (text) =>
    (await itemsOf(box, history, [text])).map((step) => `${step.back} ${step.change} ${step.path}`);
  const expected = ['0 removed b/f', '1 changed b/f', '2 moved b/f', '3 added a/f'];
  assert.deepEqual(await trail('disk:a/f'), expected);
  assert.deepEqual(await trail('disk:b/f'), expected);
  assert.deepEqual(await trail('disk:a'), ['0 changed b', '1 changed b', '2 moved b', '3 added a']);
  const counts = (await itemsOf(box, history, ['disk'])).map((step) => [
    step.added,
    step.removed,
    step.changed,
    step.moved,
  ]);
  assert.deepEqual(counts.slice(0, 4), [
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 3],
    [3, 0, 0, 0],
  ]);
  await assert.rejects(trail('disk:never'), /no such file/);
});

test('coverage rolls several catalogs up by folder, and can leave a disk out', async (box) => {
  const shared = [file('safe/x', '1'), file('mixed/x', '22')];
  await storeCatalog(
    box,
    'a',
    [...shared, file('mixed/y', '333'), file('new/1/z', '4444'), file('new/2/z', '55555')],
    on(place('1')),
  );
  await storeCatalog(box, 'b', [...shared, file('own/z', '666666')], on(place('2')));
  const rows = async (options) =>
    (await itemsOf(box, coverage, ['a', 'b'], { folders: true, ...options })).map(
      ({ index, path, tooFew, files, copies }) => `${index}:${path} ${tooFew}/${files} ${copies}`,
    );
  assert.deepEqual(await rows(), ['a:mixed 1/2 1', 'a:new 2/2 1', 'b:own 1/1 1']);
  assert.deepEqual(await rows({ without: ['b'], copies: 1 }), ['b:own 1/1 0']);
});

test.run();
