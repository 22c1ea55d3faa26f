import fs from 'node:fs';
import { join } from 'node:path';
import { commitImport, stageImport, stagingFile } from '../../src/store/facets/imports.ts';
import { readOwn } from '../../src/store/facets/own.ts';
import { playedIn } from '../../src/store/facets/recents.ts';
import { NameTable } from '../../src/store/facets/table.ts';
import { mountProgram } from './mount.js';

/** Stores an import without a manifest. `records` is `{ 'Genre/Action': ['A.nes'] }`. */
export function storeImport(box, name, collection, records) {
  const table = new NameTable();
  for (const [key, games] of Object.entries(records)) for (const game of games) table.add(key, game);
  const counts = { rows: table.names.length, records: table.size };
  const head = { name, collection, specHash: '', stamp: '', facets: [], warnings: [], ...counts };
  const staged = stagingFile(box.paths);
  stageImport(staged, head, { ...table.pack(), bare: [] });
  commitImport(box.paths, staged, head);
}

/** The last games played, newest first. */
export function recentsOf(paths, collection) {
  return playedIn(readOwn(paths, { sort: 'rec', collection }).put);
}

/** Differs after any write to the facet store, even of the same bytes. */
export function storeState(box) {
  const folder = box.path('data/facets');
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { recursive: true }).map((name) => {
    const { ino, mtimeNs } = fs.statSync(join(folder, name), { bigint: true });
    return `${name} ${ino} ${mtimeNs}`;
  });
}

/** Writes `files` (names, or `{ name: contents }`) under `games/<collection>`, and mounts a view inside that folder. */
export function mountGames(
  box,
  files,
  { collection = 'NES', at = `games/${collection}/Peek`, nonEmpty = false, ...spec } = {},
) {
  const source = box.mkdir(`games/${collection}`);
  const entries = Array.isArray(files) ? files.map((name) => [name, name]) : Object.entries(files);
  for (const [name, contents] of entries) box.write(join(source, name), contents);
  const whole = { source, collection, recursive: true, archives: false, ignore: [], refine: true, ...spec };
  return mountProgram(box, 'mounts/facets', whole, { at, readOnly: true, nonEmpty });
}
