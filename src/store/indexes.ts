// Each database and catalog has a folder, which is named by a hash of its name. The folder has one snapshot file for each
// scan, and a small JSON file, the head, that lists the scans.
// Writing the head is what commits a scan. Callers that change a folder hold the pass lock.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { commitFile, sweepTemporaries, syncPath, temporaryFor } from '../base/atomic-write.ts';
import { digest } from '../base/digest.ts';
import { AlcoveError, codeOf, type Problem, problemOf, unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { CatalogHeadFacts, CatalogScanFacts } from './catalog/records.ts';
import { isLogName, logFileOf } from './changes/change-log.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';
import { isMarkedDamaged, markOf } from './snapshot/damage-mark.ts';
import { thumbnailFolder } from './thumbnails.ts';

const FORMAT = 1;

/** A second copy of a catalog's head. For a catalog that has no manifest, nothing else records its name. */
const SPARE = 'spare.json';

/** Databases can be rebuilt and catalogs can't, so they are kept apart. */
const FOLDERS = { Database: 'databases', Catalog: 'catalogs' };

export type IndexKind = keyof typeof FOLDERS;

export interface IndexRef {
  kind: IndexKind;
  name: string;
}

export interface ScanRecord extends CatalogScanFacts {
  /** Random; it names the snapshot's file. */
  id: string;
  /** When the scan was made, in milliseconds since 1970. */
  at: number;
  entries: number;
  /** The size of the snapshot's file, to detect a file that was cut off. */
  fileSize: number;
  /** While the file is being replaced, the size of the new one. */
  nextFileSize?: number;
  /** A hash of the settings that shaped the scan. */
  rulesHash: string;
  warnings: string[];
}

export interface IndexHead extends IndexRef, CatalogHeadFacts {
  description: string;
  tags: string[];
  /** The current scan, then earlier ones. Empty for a catalog that has never been scanned. */
  scans: ScanRecord[];
}

/** A head, and the folder that it was read from. */
export interface StoredIndex extends IndexHead {
  folder: string;
}

export function indexFolder(paths: Paths, { kind, name }: IndexRef): string {
  return join(paths.data, FOLDERS[kind], digest(name));
}

export function snapshotFile(folder: string, scan: Pick<ScanRecord, 'id'>): string {
  return join(folder, `${scan.id}.db`);
}

/** Throws `damaged` for a head that can't be read, and for a catalog that has snapshots but has lost its head. */
export function readIndex(paths: Paths, ref: IndexRef): StoredIndex | undefined {
  return readIndexAt(indexFolder(paths, ref));
}

function readIndexAt(folder: string): StoredIndex | undefined {
  const file = join(folder, 'head.json');
  try {
    const head = readJsonFile<IndexHead>(file, FORMAT);
    if (head && isHead(head)) return { ...head, folder };
    if (!head && (!isCatalog(folder) || snapshotsIn(folder).length === 0)) return undefined;
  } catch (error) {
    if (codeOf(error) !== 'damaged') throw error;
  }
  throw new AlcoveError('damaged', `${file} is lost or damaged`, {
    remedy: '`alcove apply` rebuilds it, if a manifest declares it.',
  });
}

/** For readers only. To change a catalog, the head itself is needed, and `apply` rebuilds that from the snapshots. */
function readIndexOrSpare(folder: string): StoredIndex | undefined {
  try {
    return readIndexAt(folder);
  } catch (error) {
    if (codeOf(error) !== 'damaged') throw error;
    try {
      const spare = readJsonFile<IndexHead>(join(folder, SPARE), FORMAT);
      if (spare && isHead(spare)) return { ...spare, folder };
    } catch {
      // The error about the head is thrown instead, because it comes with a remedy.
    }
    throw error;
  }
}

function isHead({ name, tags, scans }: IndexHead): boolean {
  const isScan = (scan: ScanRecord | null): boolean => typeof scan?.id === 'string' && typeof scan.entries === 'number';
  return typeof name === 'string' && Array.isArray(tags) && Array.isArray(scans) && scans.every(isScan);
}

function isCatalog(folder: string): boolean {
  return basename(dirname(folder)) === FOLDERS.Catalog;
}

/** The snapshot files in an index's folder, whether its head lists them or not. */
export function snapshotsIn(folder: string): string[] {
  const names = unlessMissing(() => fs.readdirSync(folder)) ?? [];
  return names.filter((name) => name.endsWith('.db')).map((name) => join(folder, name));
}

/** Whether a scan's file is there, has the size that it was written with, and no reader has found it damaged. */
export function isScanIntact(folder: string, scan: ScanRecord): boolean {
  const file = snapshotFile(folder, scan);
  const size = unlessMissing(() => fs.statSync(file).size);
  return size !== undefined && (size === scan.fileSize || size === scan.nextFileSize) && !isMarkedDamaged(file);
}

/**
 * Every database, then every catalog, each sorted by name. One that can't be read goes to `onProblem` and is left out.
 * With `names`, no others are read.
 */
export function listIndexes(paths: Paths, onProblem: (problem: Problem) => void, names?: string[]): StoredIndex[] {
  const wanted = names && new Set(names.map((name) => digest(name)));
  return Object.values(FOLDERS).flatMap((group) => {
    const parent = join(paths.data, group);
    const found: StoredIndex[] = [];
    for (const id of unlessMissing(() => fs.readdirSync(parent)) ?? []) {
      if (id.startsWith('.') || (wanted && !wanted.has(id))) continue;
      try {
        const index = readIndexOrSpare(join(parent, id));
        if (index) found.push(index);
      } catch (error) {
        onProblem(problemOf(error));
      }
    }
    return found.sort((a, b) => (a.name < b.name ? -1 : 1));
  });
}

/** Writes the head, then removes the snapshots that it no longer lists. */
export function writeIndex({ folder, ...head }: StoredIndex): void {
  const dropped = unlistedIn(folder, head);
  // If a catalog's old head is damaged, the caller can't know what these snapshots are. Reading it throws in that case.
  if (dropped.length > 0 && isCatalog(folder)) readIndexAt(folder);
  // The spare goes first, so that it is never the older of the two.
  if (isCatalog(folder)) writeJsonFile(join(folder, SPARE), FORMAT, head);
  writeJsonFile(join(folder, 'head.json'), FORMAT, head);
  dropped.forEach(removeSnapshot);
  sweepTemporaries(folder);
}

/** Removes what a killed writer left in an index's folder: drafts, and snapshots that a readable head does not list. */
export function sweepIndex(folder: string): void {
  sweepTemporaries(folder);
  const head = readIndexAt(folder);
  if (!head) return;
  if (head.kind === 'Database') sweepLogs(folder);
  else sweepTemporaries(thumbnailFolder(folder));
  const unlisted = unlistedIn(folder, head);
  // If a listed scan is damaged, an unlisted one may be the only good one.
  if (unlisted.length > 0 && head.scans.every((scan) => isScanIntact(folder, scan))) unlisted.forEach(removeSnapshot);
}

function unlistedIn(folder: string, { scans }: IndexHead): string[] {
  const listed = new Set(scans.map((scan) => snapshotFile(folder, scan)));
  return snapshotsIn(folder).filter((file) => !listed.has(file));
}

function removeSnapshot(file: string): void {
  for (const path of [markOf(file), file, logFileOf(file)]) fs.rmSync(path, { force: true });
}

/** Removes the logs of changes whose snapshot has gone. */
function sweepLogs(folder: string): void {
  const wanted = new Set(snapshotsIn(folder).map(logFileOf));
  const logs = fs
    .readdirSync(folder)
    .filter(isLogName)
    .map((name) => join(folder, name));
  for (const log of logs) if (!wanted.has(log)) fs.rmSync(log, { force: true });
}

/** Makes a finished snapshot, written in the index's folder, the current scan. `index.scans` are the earlier ones to keep. */
export function commitScan(index: StoredIndex, temporary: string, scan: Omit<ScanRecord, 'fileSize'>): void {
  const fileSize = fs.statSync(temporary).size;
  // A new catalog gets an empty head first. After a crash, a snapshot with no head would look like a lost head.
  const { kind, name, description, tags, folder } = index;
  if (kind === 'Catalog' && !readIndexAt(folder)) writeIndex({ kind, name, description, tags, folder, scans: [] });
  commitFile(temporary, snapshotFile(folder, scan));
  writeIndex({ ...index, scans: [{ ...scan, fileSize }, ...index.scans] });
}

/** Replaces the file of the current scan by one with the same id. After a crash, either file counts as intact. */
export function replaceScanFile(index: StoredIndex, temporary: string, scan: Omit<ScanRecord, 'fileSize'>): void {
  const file = snapshotFile(index.folder, scan);
  const earlier = index.scans.slice(1);
  const nextFileSize = fs.statSync(temporary).size;
  const stored = readIndexAt(index.folder) ?? index;
  const [current = scan] = stored.scans;
  writeIndex({ ...stored, scans: [{ ...current, fileSize: fs.statSync(file).size, nextFileSize }, ...earlier] });
  commitFile(temporary, file);
  writeIndex({ ...index, scans: [{ ...scan, fileSize: nextFileSize, nextFileSize: undefined }, ...earlier] });
}

/** The head is renamed before the folder, so that after a crash between the two the same call finishes the job. */
export function renameIndex(paths: Paths, index: StoredIndex, name: string): void {
  writeIndex({ ...index, name });
  const target = indexFolder(paths, { kind: index.kind, name });
  fs.rmSync(target, { recursive: true, force: true });
  fs.renameSync(index.folder, target);
  syncPath(join(target, '..'));
}

export function removeIndex(paths: Paths, ref: IndexRef): void {
  const folder = indexFolder(paths, ref);
  // The folder is moved aside first, because a half-removed catalog would look like one that needs recovering.
  const aside = temporaryFor(folder);
  unlessMissing(() => fs.renameSync(folder, aside));
  fs.rmSync(aside, { recursive: true, force: true });
  sweepTemporaries(dirname(folder));
}
