// The records that a FacetImport read from a file: one store file an import, replaced whole, and rebuilt if damaged.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { commitFile, syncPath, temporaryFor } from '../../base/atomic-write.ts';
import { digest } from '../../base/digest.ts';
import type { Places } from '../../base/places.ts';
import { collectionId } from './keys.ts';
import { readSeal, readSealed, type Sealed, sealedIn, writeSealed } from './sealed-file.ts';
import type { PackedTable } from './table.ts';

export interface ImportHead {
  /** The FacetImport's name. */
  name: string;
  collection: string;
  /** The hash of the spec that it was read with. */
  specHash: string;
  /** What its source looked like then. */
  stamp: string;
  rows: number;
  records: number;
  facets: string[];
  warnings: string[];
}

export interface ImportBody extends PackedTable {
  /** The games for which it has no value. */
  bare: string[];
}

export type StoredImport = Sealed<ImportHead, ImportBody>;

function importsFolder(places: Places): string {
  return join(places.data, 'facets', 'imports');
}

/** A file's name holds both ids, so that a collection's imports are found without opening the others. */
function filesOf(places: Places, { collection, name }: { collection?: string; name?: string }): string[] {
  const start = collection === undefined ? '' : collectionId(collection);
  const end = name === undefined ? '' : `${digest(name)}.jsonl`;
  const folder = importsFolder(places);
  return sealedIn(folder).flatMap((file) => (file.startsWith(start) && file.endsWith(end) ? join(folder, file) : []));
}

/** The good imports of a collection, or with a name, or all. */
export function readImports(places: Places, which: { collection?: string; name?: string } = {}): StoredImport[] {
  return filesOf(places, which)
    .map((file) => readSealed<ImportHead, ImportBody>(file))
    .filter((stored) => typeof stored !== 'string');
}

/** Whether an import has a file, good or damaged. */
export function hasImport(places: Places, name: string): boolean {
  return filesOf(places, { name }).length > 0;
}

export function importsStamp(places: Places, collection: string): string {
  return filesOf(places, { collection }).map(readSeal).join('');
}

/** A place beside the imports, for records that are still to be committed. */
export function stagingFile(places: Places): string {
  return temporaryFor(join(importsFolder(places), 'new'));
}

export function stageImport(staged: string, head: ImportHead, body: ImportBody): void {
  writeSealed([staged], head, body);
}

/** Replaces that import's records, whatever collection they were in. */
export function commitImport(places: Places, staged: string, head: Pick<ImportHead, 'name' | 'collection'>): void {
  const file = join(importsFolder(places), `${collectionId(head.collection)}-${digest(head.name)}.jsonl`);
  // The old file goes first: a crash then leaves an import to redo, and never records in the wrong collection.
  removeFiles(filesOf(places, { name: head.name }).filter((old) => old !== file));
  commitFile(staged, file);
}

export function renameImport(places: Places, from: string, to: string): void {
  for (const stored of readImports(places, { name: from })) {
    const [staged, head] = [stagingFile(places), { ...stored.head, name: to }];
    stageImport(staged, head, stored.body());
    commitImport(places, staged, head);
  }
  removeImport(places, from);
}

export function removeImport(places: Places, name: string): void {
  removeFiles(filesOf(places, { name }));
}

function removeFiles(files: string[]): void {
  for (const file of files) {
    fs.rmSync(file, { force: true });
    syncPath(dirname(file));
  }
}
