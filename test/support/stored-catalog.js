import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { randomId } from '../../src/base/digest.ts';
import { commitScan, indexFolder, readIndex } from '../../src/store/indexes.ts';
import { createSortingSnapshot } from '../../src/store/snapshot/sorting-writer.ts';

const SCANNED_AT = Date.UTC(2024, 4, 1, 13, 45);

/** A file's entry. `hash` names the algorithm, if it should have one. */
export function fileEntry(path, contents, { hash, ...more } = {}) {
  const hex = hash && createHash(hash).update(contents).digest('hex');
  return { path, type: 'file', size: contents.length, mode: 0o644, mtime: 1_600_000_000, hash: hex, ...more };
}

/** Stores a scan of a disk that need never have existed. Entries come in any order, and folders are implied. */
export async function storeCatalog(box, name, entries, { tags = [], description = '', ...facts } = {}) {
  const ref = { kind: 'Catalog', name };
  const folder = indexFolder(box.paths, ref);
  const scans = readIndex(box.paths, ref)?.scans ?? [];
  fs.mkdirSync(folder, { recursive: true });
  const file = join(folder, 'new.tmp');
  const writer = await createSortingSnapshot(file, { metadata: true });
  await writer.add(entries);
  const totals = await writer.finish({});
  const hash = { 32: 'md5', 64: 'sha256' }[entries.find((entry) => entry.hash)?.hash.length];
  const scan = { id: randomId(), at: SCANNED_AT, rulesHash: '', warnings: [], hash, ...totals, ...facts };
  commitScan({ ...ref, description, tags, scans, folder }, file, scan);
  return readIndex(box.paths, ref);
}
