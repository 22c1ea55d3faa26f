// The records that a FacetImport read from a file: one store file an import, replaced whole, and rebuilt if damaged.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { commitFile, syncPath, temporaryFor } from '../../base/atomic-write.ts';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { folderKeyOf } from './checksums.ts';
import type { RowNames } from './imported-table.ts';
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
  /** The version of the readers that read it. The first version wrote none. */
  readerVersion?: number;
  rows: number;
  records: number;
  facets: string[];
  warnings: string[];
  /** Set if the records come from a view's `metadata`. Its rows are then the games that were found in those files. */
  metadata?: {
    files: number;
    unnamed: number;
    /** How many of the first warnings are of a file that gives nothing. */
    faults: number;
  };
}

export interface ImportBody extends PackedTable, RowNames {
  /** The games for which it has no value. */
  bare: string[];
  /** Of records from `metadata`: the positions of the games that only a checksum could identify. */
  unnamed?: number[];
}

export type StoredImport = Sealed<ImportHead, ImportBody>;

/** The name of the import that holds what a view's `metadata` says. No FacetImport can have it, for its slash. */
export function metadataImportName(view: { collection: string; source: string }): string {
  return `metadata/${folderKeyOf(view)}`;
}

function importsFolder(paths: Paths): string {
  return join(paths.data, 'facets', 'imports');
}

/** A file's name contains both ids, so that a collection's imports are found without opening the others. */
function filesOf(paths: Paths, { collection, name }: { collection?: string; name?: string }): string[] {
  const start = collection === undefined ? '' : collectionId(collection);
  const end = name === undefined ? '' : `${digest(name)}.jsonl`;
  const folder = importsFolder(paths);
  return sealedIn(folder).flatMap((file) => (file.startsWith(start) && file.endsWith(end) ? join(folder, file) : []));
}

/** The good imports of a collection, or with a name, or all. */
export function readImports(paths: Paths, which: { collection?: string; name?: string } = {}): StoredImport[] {
  return filesOf(paths, which)
    .map((file) => readSealed<ImportHead, ImportBody>(file))
    .filter((stored) => typeof stored !== 'string');
}

/** Whether an import has a file, good or damaged. */
export function hasImport(paths: Paths, name: string): boolean {
  return filesOf(paths, { name }).length > 0;
}

export function importsStamp(paths: Paths, collection: string): string {
  return filesOf(paths, { collection }).map(readSeal).join('');
}

/** A temporary file beside the imports, for records that are still to be committed. */
export function stagingFile(paths: Paths): string {
  return temporaryFor(join(importsFolder(paths), 'new'));
}

export function stageImport(staged: string, head: ImportHead, body: ImportBody): void {
  writeSealed([staged], head, body);
}

/** Replaces that import's records, whatever collection they were in. */
export function commitImport(paths: Paths, staged: string, head: Pick<ImportHead, 'name' | 'collection'>): void {
  const file = join(importsFolder(paths), `${collectionId(head.collection)}-${digest(head.name)}.jsonl`);
  // The old file goes first: a crash then leaves an import to redo, and never records in the wrong collection.
  removeFiles(filesOf(paths, { name: head.name }).filter((old) => old !== file));
  commitFile(staged, file);
}

export function renameImport(paths: Paths, from: string, to: string): void {
  for (const stored of readImports(paths, { name: from })) {
    const staged = stagingFile(paths);
    const head = { ...stored.head, name: to };
    stageImport(staged, head, stored.body());
    commitImport(paths, staged, head);
  }
  removeImport(paths, from);
}

export function removeImport(paths: Paths, name: string): void {
  removeFiles(filesOf(paths, { name }));
}

function removeFiles(files: string[]): void {
  for (const file of files) {
    fs.rmSync(file, { force: true });
    syncPath(dirname(file));
  }
}
