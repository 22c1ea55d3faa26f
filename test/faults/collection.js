// A small collection with one of each store, and ways to see from the built command what the stores hold.
import fs from 'node:fs';
import { join } from 'node:path';
import { assert } from '../support/test.js';

export const CATALOG = { source: '../disk', export: '../state/disk.jsonl', keep: 1 };

/** Declares a database, a catalog and an import; with `mounts`, also a playlist that follows the database. */
export function declareCollection(box, { mounts = false, catalog = CATALOG } = {}) {
  for (const path of ['files/one.txt', 'files/sub/two.txt', 'disk/a', 'disk/deep/b']) box.write(path, path);
  box.write('nes.tsv', 'ROM\tGenre\nA.nes\tAction\nB.nes\tPuzzle\n');
  box.declare('Database', 'home', { dirs: '../files' });
  box.declare('Catalog', 'disk', catalog);
  box.declare('FacetImport', 'nes', { collection: 'NES', file: '../nes.tsv' });
  if (mounts) box.declare('Playlist', 'texts', { query: { in: 'home', patterns: 'txt$' }, mount: '../mnt/texts' });
}

/** The same, applied, with two favourites and an earlier scan. */
export async function applyCollection(box, options) {
  declareCollection(box, options);
  await box.alcove(['apply']);
  box.write('disk/c');
  await box.alcove(['update', 'disk']);
  for (const game of ['A.nes', 'B.nes']) await box.alcove(['db', 'put', 'fav/NES', game]);
}

/** Gives every store something new to take in. */
export function changeSources(box) {
  box.write('files/three.txt');
  box.write('disk/d');
  box.write('nes.tsv', 'ROM\tGenre\nA.nes\tSports\nC.nes\tPuzzle\n');
}

const linesOf = (text) => text.split('\n').slice(0, -1);

/** The text of each store: the database, each catalog, the export, favourites and imported facets. None may complain. */
export async function contentsOf(box) {
  const [found, records] = await Promise.all([box.alcove(['find'], { code: 'any' }), box.alcove(['db', 'get'])]);
  assert.doesNotMatch(found.stderr, /damaged|missing|\n\s+at /);
  const stores = {};
  const add = (store, line) => (stores[store] = `${stores[store] ?? ''}${line}\n`);
  for (const line of linesOf(found.stdout)) add(line.startsWith('/') ? 'database' : line.split(':')[0], line);
  for (const line of linesOf(records.stdout)) add(/(fav|has|rec)\//.exec(line)[1], line);
  if (fs.existsSync(box.path('state/disk.jsonl')))
    for (const line of linesOf(fs.readFileSync(box.path('state/disk.jsonl'), 'utf8'))) {
      const { path = '-', hash, fields } = JSON.parse(line);
      add('export', [path, hash, fields?.taken].join(' '));
    }
  return stores;
}

/** The files below a folder of the sandbox, relative to the sandbox. */
export function filesIn(box, folder) {
  return fs
    .readdirSync(box.path(folder), { recursive: true })
    .map((file) => join(folder, file))
    .filter((file) => fs.lstatSync(box.path(file)).isFile())
    .sort();
}

/** Temporary files anywhere, and snapshots that no head lists. */
export async function litterIn(box) {
  const { stdout } = await box.run('find', ['.', '-path', './mnt', '-prune', '-o', '-name', '.alcove-*', '-print']);
  const isListed = (file) => {
    const head = box.path(file, '../head.json');
    return fs.existsSync(head) && fs.readFileSync(head, 'utf8').includes(`"id":"${/(\w+)\.db$/.exec(file)[1]}"`);
  };
  const snapshots = fs.existsSync(box.path('data')) ? filesIn(box, 'data').filter((file) => file.endsWith('.db')) : [];
  return [...linesOf(stdout), ...snapshots.filter((file) => !isListed(file))];
}

/** Keeps a copy of the folders in which Alcove may write. The result puts it back. */
export async function savePoint(box, folders = ['data', 'state', 'manifests']) {
  const present = folders.filter((folder) => fs.existsSync(box.path(folder)));
  await box.run('tar', ['-cf', 'saved.tar', '--format=posix', '-T', '-'], { input: present.join('\n') });
  return () => box.run('sh', ['-c', `rm -rf run ${folders.join(' ')} && tar -xpf saved.tar`]);
}
