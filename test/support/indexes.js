import fs from 'node:fs';
import { comparePaths } from '../../src/base/bytes.ts';
import { randomId } from '../../src/base/digest.ts';
import { commitScan, indexFolder } from '../../src/store/indexes.ts';
import { createSnapshot } from '../../src/store/snapshot/writer.ts';

/** Stores a database or a catalog in the sandbox, from entries or the paths of files. Returns its snapshot's file. */
export async function storeIndex(box, kind, name, items, { tags = [], ...facts } = {}) {
  const folder = indexFolder(box.paths, { kind, name });
  fs.mkdirSync(folder, { recursive: true });
  const writer = await createSnapshot(`${folder}/new`, { metadata: kind === 'Catalog' });
  const all = items.map((item) => (typeof item === 'string' ? { path: item, type: 'file' } : item));
  await writer.add(all.sort((a, b) => comparePaths(a.path, b.path)));
  const { entries } = await writer.finish({});
  const scan = { id: randomId(), at: 0, entries, rulesHash: '', warnings: [], ...facts };
  commitScan({ kind, name, description: '', tags, scans: [], folder }, `${folder}/new`, scan);
  return `${folder}/${scan.id}.db`;
}
