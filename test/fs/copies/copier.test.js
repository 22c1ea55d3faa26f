import { hash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { Copier } from '../../../src/fs/copies/copier.ts';
import { renameIfFree } from '../../../src/fs/copies/disk-calls.ts';
import { Target } from '../../../src/fs/copies/target.ts';
import { hashesIn, makeEmptyDisk, withoutExfat } from '../../support/copies.js';
import { setProcessEnv } from '../../support/environment.js';
import { assert, test } from '../../support/test.js';

const sha = (contents) => hash('sha256', contents);
const read = (box, path) => fs.readFileSync(box.path(path), 'utf8');

/** Copies contents by path into `to`, and gives what became of each. */
function copy(box, files, options = {}) {
  const target = new Target(box.mkdir('to'));
  const outcomes = {};
  const copier = new Copier(target, {
    whenTaken: 'beside',
    onBytes() {},
    onPlaced: ({ path }, placed) => (outcomes[path] = `${placed.is} ${placed.path}`),
    onFailed: ({ path }, cause) => (outcomes[path] = cause),
    ...options,
  });
  try {
    for (const [number, [path, contents]] of Object.entries(files).entries()) {
      const order = { path, size: Buffer.byteLength(contents), hash: sha(contents), mtime: 1_000_000_000_123_456_000n };
      const fault = copier.copy(order, box.write(`from/${number}`, contents));
      if (fault) outcomes[path] = fault.message;
    }
    copier.flush();
  } finally {
    copier.abandon();
    target.close();
  }
  return outcomes;
}

/** Calls `listener(name, ...arguments)` before each of these calls of node:fs, for as long as the test runs. */
function spyOn(box, names, listener) {
  for (const name of names) {
    const call = fs[name];
    fs[name] = (...args) => (listener(name, ...args), call(...args));
    box.finally(() => (fs[name] = call));
  }
}

function withoutAddon(box) {
  setProcessEnv(box, 'ALCOVE_PLAIN_FS', '1');
}

for (const [how, setUp] of Object.entries({ 'with the addon': () => {}, 'with node:fs': withoutAddon })) {
  test(`${how}, copies are whole, keep their times, and go beside other contents`, (box) => {
    setUp(box);
    const many = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`many/${n}`, `${n}`]));
    const files = {
      'a/b/large': randomBytes(600_000),
      exact: randomBytes(1 << 18),
      empty: '',
      'caf\udce9': 'x',
      ...many,
    };
    copy(box, files);
    const expected = Object.fromEntries(Object.entries(files).map(([path, contents]) => [path, sha(contents)]));
    assert.deepEqual(hashesIn(box.path('to')), expected);
    assert.equal(fs.statSync(box.path('to/a/b/large'), { bigint: true }).mtimeNs / 1000n, 1_000_000_000_123_456n);

    box.write('to/a.txt', 'old');
    const beside = `a.${sha('new').slice(0, 8)}.txt`;
    assert.deepEqual(copy(box, { 'a.txt': 'new' }), { 'a.txt': `copied ${beside}` });
    assert.deepEqual(copy(box, { 'a.txt': 'new', empty: '' }), {
      'a.txt': `present ${beside}`,
      empty: 'present empty',
    });
    box.write(`to/${beside}`, 'rot');
    assert.deepEqual(copy(box, { 'a.txt': 'new' }), { 'a.txt': `copied a.${sha('new').slice(0, 16)}.txt` });
    assert.deepEqual([read(box, 'to/a.txt'), read(box, `to/${beside}`)], ['old', 'rot']);

    const long = `${'n'.repeat(251)}.jpg`;
    box.write(`to/${long}`, 'old');
    assert.match(copy(box, { [long]: 'new' })[long], /^copied n{242}\.[\da-f]{8}\.jpg$/);
  });

  test(`${how}, a file that takes the name at the last moment is not replaced`, (box) => {
    setUp(box);
    const makeWay = (_order, _folder, name) => name === 'a' && box.write('to/a', 'theirs');
    assert.match(copy(box, { a: 'ours' }, { makeWay }).a, /^copied a\.[\da-f]{8}$/);
    assert.equal(read(box, 'to/a'), 'theirs');
    fs.symlinkSync('nowhere', box.path('dangling'));
    assert.equal(renameIfFree(box.path('to/a'), box.path('dangling')), false);
  });

  test(`${how}, a copy that reads back wrong gets no name`, (box) => {
    setUp(box);
    spyOn(box, ['fsyncSync'], (_name, fd) => fs.fstatSync(fd).isFile() && fs.writeSync(fd, 'X', 0));
    assert.match(copy(box, { a: 'sound' }).a, /read back with other contents/);
    assert.deepEqual(fs.readdirSync(box.path('to')), []);
  });
}

test('a file is synced, read back, renamed, and its folder synced, before anyone is told of it', (box) => {
  withoutAddon(box);
  const steps = [];
  spyOn(box, ['writeSync', 'fsyncSync', 'readSync', 'linkSync'], (name, fd) => {
    if (name === 'linkSync') return steps.push('rename');
    const path = fs.readlinkSync(`/proc/self/fd/${fd}`);
    if (path.startsWith(box.path('to'))) steps.push(`${name} ${path.endsWith('.tmp') ? 'copy' : 'folder'}`);
  });
  copy(box, { a: 'one' }, { onPlaced: () => steps.push('told') });
  assert.deepEqual(steps, ['writeSync copy', 'fsyncSync copy', 'readSync copy', 'rename', 'fsyncSync folder', 'told']);
});

test('no link in the target is followed, and no path leads out of it', (box) => {
  box.write('outside/file', 'one');
  box.write('to/plain', 'a file');
  fs.symlinkSync(box.path('outside'), box.path('to/folder'));
  fs.symlinkSync(box.path('outside/file'), box.path('to/file'));
  fs.symlinkSync(box.path('outside/new'), box.path('to/dangling'));
  const outcomes = copy(box, { 'folder/x': 'x', 'plain/x': 'x', file: 'one', dangling: 'x', '../outside/y': 'y' });
  assert.match(outcomes['folder/x'], /link or a file is in the way/);
  assert.match(outcomes['plain/x'], /link or a file is in the way/);
  assert.match(outcomes.file, /^copied file\.[\da-f]{8}$/);
  assert.match(outcomes.dangling, /^copied dangling\.[\da-f]{8}$/);
  assert.match(outcomes['../outside/y'], /leads out/);
  assert.deepEqual(hashesIn(box.path('outside')), { file: sha('one') });
});

test('a source that changes while it is read leaves nothing', (box) => {
  const changes = {
    rewritten: (source) => fs.writeFileSync(source, randomBytes(600_000)),
    cut: (source) => fs.truncateSync(source, 300_000),
  };
  for (const [name, change] of Object.entries(changes)) {
    const onBytes = () => change(box.path('from/0'));
    assert.deepEqual(copy(box, { [name]: randomBytes(600_000) }, { onBytes }), {
      [name]: 'it changed while it was read',
    });
  }
  assert.deepEqual(fs.readdirSync(box.path('to')), []);
});

test(
  'on exFAT, names are made to fit, and those that differ only in letter case both survive',
  async (box) => {
    await (await makeEmptyDisk(box, 'STICK', 'exfat')).plug('to');
    const files = {
      'Dir/A.jpg': 'upper',
      'dir/a.jpg': 'lower',
      'DIR/a.JPG': 'upper',
      'why?/a: b.': 'x',
      'caf\udce9': 'y',
    };
    assert.deepEqual(copy(box, files), {
      'Dir/A.jpg': 'copied Dir/A.jpg',
      'dir/a.jpg': `copied Dir/a.${sha('lower').slice(0, 8)}.jpg`,
      'DIR/a.JPG': 'present Dir/A.jpg',
      'why?/a: b.': 'copied why_/a - b',
      'caf\udce9': 'copied café',
    });
    assert.deepEqual(
      new Set(Object.values(copy(box, files)).map((outcome) => outcome.split(' ')[0])),
      new Set(['present']),
    );
    assert.equal(Object.keys(hashesIn(box.path('to'))).length, 4);
  },
  { skip: withoutExfat() },
);

test.run();
