import fs from 'node:fs';
import { openSearchView } from '../../../../src/fs/views/search/view.ts';
import { storeIndex } from '../../../support/indexes.js';
import { shownBy, viewContext } from '../../../support/playlists.js';
import { assert, test } from '../../../support/test.js';

/** A database of these files, each of which holds its own path, and a view of all indexes. */
async function searchable(box, files, spec, context) {
  const entries = [{ path: '/', type: 'dir' }];
  const add = (path, type) => {
    if (entries.some((entry) => entry.path === path)) return;
    add(path.slice(0, path.lastIndexOf('/')) || '/', 'dir');
    entries.push({ path, type });
  };
  for (const path of files) add(box.write(path, path), 'file');
  await storeIndex(box, 'Database', 'home', entries);
  const view = openSearchView({ in: [], limit: 5000, ...spec }, viewContext(box, context));
  box.finally(() => view.close());
  return view;
}

const names = async (view, text) => (await view.list(text)).map(({ name }) => name);

test('without `conditions`, words that look like keywords or conditions are patterns', async (box) => {
  const files = ['exclude:b.txt', 'genre:jazz.txt', 'my-live.txt', 'sort:name-.txt'];
  const view = await searchable(box, files);
  for (const file of files) assert.deepEqual(await names(view, file.replace(/^my|\.txt$/g, '')), [file]);
  const rich = openSearchView({ in: [], limit: 2, conditions: true }, viewContext(box));
  box.finally(() => rich.close());
  assert.deepEqual(await names(rich, 'txt$ exclude:my-live sort:name-'), ['sort:name-.txt', 'genre:jazz.txt']);
});

test('words are regexes, phrases, globs, plain text, types or indexes', async (box) => {
  const view = await searchable(box, [
    'Beatles/let it be.flac',
    'Beatles/be it let.mp3',
    'Beatles/c++ notes.txt',
    'x.flac.bak',
  ]);
  const searches = {
    'beatles flac': ['let it be.flac'],
    'BEATLES flac': [],
    '"let it"': ['let it be.flac'],
    '\\.(mp3|txt)$': ['be it let.mp3', 'c++ notes.txt'],
    '*.flac': ['let it be.flac'],
    'c++': ['c++ notes.txt'],
    'beatles type:audio in:home': ['be it let.mp3', 'let it be.flac'],
  };
  for (const [text, expected] of Object.entries(searches))
    assert.deepEqual([text, await names(view, text)], [text, expected]);
  for (const text of ['type:nope', 'in:nope']) await assert.rejects(view.list(text), { code: 'EINVAL' });
});

test('matches can be shown as links, and found without their accents', async (box) => {
  const view = await searchable(box, ['Straße.txt'], { present: 'symlinks', ignoreAccents: true });
  assert.deepEqual(await shownBy(view, 'strasse'), { 'strasse/Straße.txt': `-> ${box.path('Straße.txt')}` });
});

test('clashing names are told apart, folders are links, and deleted files are left out', async (box) => {
  const view = await searchable(box, ['Abba/Gold/Intro.flac', 'Abba/Live/Intro.flac', 'Abba/gone.flac']);
  fs.rmSync(box.path('Abba/gone.flac'));
  assert.deepEqual(await shownBy(view, '.*Abba.'), {
    '.*Abba./Gold': `-> ${box.path('Abba/Gold')}`,
    '.*Abba./Live': `-> ${box.path('Abba/Live')}`,
    '.*Abba./Intro.flac': 'Abba/Gold/Intro.flac',
    '.*Abba./Intro (Live).flac': 'Abba/Live/Intro.flac',
  });
});

test('a match on an absent disk shows the disk, its size and its time', async (box) => {
  const file = { path: 'film.s/film.mkv', type: 'file', size: 5e9, mtime: 1e9, mtimeNs: 7 };
  await storeIndex(box, 'Catalog', 'dvd-12', [{ path: '', type: 'dir' }, { path: 'film.s', type: 'dir' }, file]);
  const view = await searchable(box, ['film.mkv']);
  assert.deepEqual(await names(view, 'film\\.'), ['film.mkv', 'film.s [dvd-12]', 'film [dvd-12].mkv']);
  const { size, mtime } = await view.stat('film\\./film [dvd-12].mkv');
  assert.deepEqual([size, mtime], [5e9, 1_000_000_000_000_000_007n]);
  await assert.rejects(view.open('film\\./film [dvd-12].mkv', 0), { code: 'EACCES' });
  assert.deepEqual(await view.list('film\\./film.s [dvd-12]'), []);
});

test('probes do not exist and start no search, nor does a look at a folder', async (box) => {
  const view = await searchable(box, ['.bashrc', 'folder.jpg']);
  for (const name of [
    '.hidden',
    '.Trash',
    '.Trash-1000',
    'autorun.inf',
    'AutoRun.inf',
    'desktop.ini',
    'DCIM',
    'HEAD',
    '.git',
    ' ',
  ]) {
    assert.equal(await view.stat(name), undefined, name);
  }
  for (const path of ['abba/.hidden', 'abba/.git', 'abba/Thumbs.db', '.git/config'])
    assert.equal(await view.stat(path), undefined);
  assert.equal((await view.stat('abba')).type, 'dir');
  assert.match(view.report().detail, / 0 searches/);
  assert.equal((await view.stat('".bashrc"/.bashrc')).size, 7);
  await view.list('*.jpg');
  assert.equal((await view.stat('*.jpg/folder.jpg')).size, 10);
  assert.match(view.report().detail, / 2 searches/);
});

test('a search that passes the limit is cut, and says so', async (box) => {
  const view = await searchable(box, ['1.mp3', '2.mp3', '3.mp3'], { limit: 2 });
  assert.equal((await names(view, '[12]\\.mp3')).length, 2);
  assert.deepEqual(view.report().warnings, []);
  assert.deepEqual(await names(view, '*.mp3'), ['1.mp3', '2.mp3']);
  assert.deepEqual(view.report().warnings, ['"*.mp3": only the first 2 matches are shown']);
});

test('a pattern that would run for ever is stopped, and the next search works', async (box) => {
  const log = [];
  const view = await searchable(box, [`${'a'.repeat(80)}!`], {}, { log: (line) => log.push(line) });
  await assert.rejects(view.list('(a+)+$'), { code: 'ETIMEDOUT' });
  assert.match(log[0], /takes too long/);
  assert.equal((await names(view, 'aaa!')).length, 1);
});

test('other searches are answered while slow patterns still run', async (box) => {
  const view = await searchable(box, [`${'a'.repeat(80)}!`]);
  const ended = [];
  // The second runs away while it is being planned, before it has seen any name.
  const slow = ['(a+)+$', '(?:a?|b?){60}x'].map(async (text) => {
    await assert.rejects(view.list(text), { code: 'ETIMEDOUT' });
    ended.push(text);
  });
  await new Promise((resolve) => setTimeout(resolve, 200));
  assert.equal((await names(view, 'aaa!')).length, 1);
  assert.equal((await names(view, 'a+!')).length, 1);
  assert.deepEqual(ended, []);
  await Promise.all(slow);
});

test('only a pattern that could run away starts a thread', async (box) => {
  const view = await searchable(box, ['song.flac']);
  let threads = 0;
  const count = () => threads++;
  process.on('worker', count);
  box.finally(() => process.off('worker', count));
  assert.deepEqual(await names(view, 'song.flac type:audio'), ['song.flac']);
  assert.equal(threads, 0);
  for (const text of ['so+ng', 'son+g']) assert.deepEqual(await names(view, text), ['song.flac']);
  assert.equal(threads, 1);
});

test.run();
