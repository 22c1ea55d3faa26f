// A catcli user's catalog file stays the only record. Alcove searches, lists and mounts a mirror of it: a small data
// folder of its own, with one catalog for each storage, which is built again whenever the file has changed.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, realPath } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError, codeOf, unlessMissing } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { readCatalogFile } from '../../../formats/catcli/read.ts';
import type { CatalogFile, Storage } from '../../../formats/catcli/storage.ts';
import { importScan } from '../../../reconciler/parts/catalog/import-scan.ts';
import { isScanIntact, readIndex, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { readJsonFile, writeJsonFile } from '../../../store/json-file.ts';
import { withLock } from '../../../store/lock.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { listWorkers, reloadWorker } from '../../../workers/supervise.ts';
import type { OperationContext } from '../../operation.ts';
import { readEntries } from '../../transfer/export/catalog-text.ts';
import { freeName } from '../../transfer/import/free-name.ts';
import { withProgress } from '../../transfer/progress.ts';

const LOCK = 'catcli';
const RECORD_FILE = 'copy.json';
const RECORD_FORMAT = 1;

type FileFacts = Pick<CatalogFile, 'tool' | 'created' | 'hasExtras'>;

/** What the catalog file said when it was mirrored. */
interface MirrorRecord extends FileFacts {
  stamp: string;
  storages: StorageRecord[];
}

interface StorageRecord extends Omit<Storage, 'entries'> {
  /** The name of its catalog in the mirror. */
  catalog: string;
  hasMembers: boolean;
}

export interface MirroredStorage extends Storage {
  index: StoredIndex;
  /** The file that holds its entries. */
  snapshotFile: string;
  /** Whether it lists the members of archives. */
  hasMembers: boolean;
}

export interface Mirror extends FileFacts {
  /** The user's catalog file. Absolute. */
  file: string;
  /** Their data folder is the mirror's own. */
  paths: Paths;
  storages: MirroredStorage[];
}

/** The mirror of a catalog file, brought up to date. If the file is not there, it has no storages. */
export async function openMirror(file: string, context: OperationContext): Promise<Mirror> {
  return currentMirror(file, mirrorPaths(file, context)) ?? withLockedMirror(file, context, (mirror) => mirror);
}

/** Gives `work` an up-to-date mirror, and keeps other commands from changing the file until `work` has ended. */
export function withLockedMirror<T>(
  file: string,
  context: OperationContext,
  work: (mirror: Mirror) => Promise<T> | T,
): Promise<T> {
  const paths = mirrorPaths(file, context);
  return withLock(paths, LOCK, async () => {
    const mirror = currentMirror(file, paths) ?? (await rebuildMirror(file, paths, context));
    return work(mirror);
  });
}

export function realPathIfPresent(file: string): string {
  return unlessMissing(() => realPath(file)) ?? file;
}

function mirrorPaths(file: string, { paths }: OperationContext): Paths {
  return { ...paths, data: join(paths.data, 'catcli', digest(realPathIfPresent(file))) };
}

function stampOf(file: string): string | undefined {
  const stats = unlessMissing(() => fs.statSync(fsPath(file), { bigint: true }));
  return stats && [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(' ');
}

/** Undefined if the mirror is absent, damaged or older than the file. */
function currentMirror(file: string, paths: Paths): Mirror | undefined {
  const stamp = stampOf(file);
  if (stamp === undefined) return { file, paths, tool: 'catcli', hasExtras: false, storages: [] };
  try {
    const record = readJsonFile<MirrorRecord>(join(paths.data, RECORD_FILE), RECORD_FORMAT);
    if (record?.stamp !== stamp) return undefined;
    const storages: MirroredStorage[] = [];
    for (const storage of record.storages) {
      const index = readIndex(paths, { kind: 'Catalog', name: storage.catalog });
      const scan = index?.scans[0];
      if (!scan || !isScanIntact(index.folder, scan)) return undefined;
      const snapshot = snapshotFile(index.folder, scan);
      storages.push({ ...storage, index, snapshotFile: snapshot, entries: () => readEntries(snapshot) });
    }
    return { ...record, file, paths, storages };
  } catch (error) {
    if (codeOf(error) === 'damaged') return undefined;
    throw error;
  }
}

async function rebuildMirror(file: string, paths: Paths, context: OperationContext): Promise<Mirror> {
  const stamp = stampOf(file) ?? '';
  const { storages, warnings, ...facts } = await withProgress('catalog', context, (onProgress) =>
    readCatalogFile(file, onProgress),
  );
  for (const text of warnings) context.emit({ type: 'warning', text });
  for (const name of [RECORD_FILE, 'catalogs']) fs.rmSync(join(paths.data, name), { recursive: true, force: true });
  const record: MirrorRecord = { ...facts, stamp, storages: [] };
  for (const storage of storages) {
    const catalog = freeName(storage.name, (name) => record.storages.some((each) => each.catalog === name));
    record.storages.push(await mirrorStorage(storage, catalog, paths, context.signal));
  }
  writeJsonFile(join(paths.data, RECORD_FILE), RECORD_FORMAT, record);
  // No manifest declares these catalogs, so a pass would not know that a mounted shelf shows them.
  for (const id of listWorkers(paths)) await reloadWorker(paths, id, { in: [] }).catch(() => undefined);
  const mirror = currentMirror(file, paths);
  if (mirror) return mirror;
  throw new AlcoveError('refused', `${file} was changed while it was being read`, { remedy: 'Try again.' });
}

async function mirrorStorage(
  storage: Storage,
  catalog: string,
  paths: Paths,
  signal: AbortSignal,
): Promise<StorageRecord> {
  let hasMembers = false;
  async function* entries(): AsyncGenerator<Entry[]> {
    for await (const batch of storage.entries()) {
      hasMembers ||= batch.some((entry) => entry.member);
      yield batch;
    }
  }
  const at = (storage.indexedAt ?? 0) * 1000;
  await importScan(paths, { ...storage, name: catalog, tags: [], at, entries }, signal);
  return { ...storage, catalog, hasMembers };
}
