// A catcli user's file stays the only record. Alcove searches, lists and mounts a copy of it: a small data folder of
// its own with a catalog for each storage, which is built again whenever the file has changed.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError, codeOf, unlessMissing } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { realPath } from '../../../base/real-path.ts';
import { readCatalogFile } from '../../../formats/catcli/read.ts';
import type { CatalogFile, Storage } from '../../../formats/catcli/storage.ts';
import { catcliText } from '../../../formats/catcli/write.ts';
import { importScan } from '../../../reconciler/parts/catalog/import-scan.ts';
import { isScanIntact, readIndex, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { readJsonFile, writeJsonFile } from '../../../store/json-file.ts';
import { withLock } from '../../../store/lock.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { openSnapshot } from '../../../store/snapshot/reader.ts';
import { listWorkers, reloadWorker } from '../../../workers/supervise.ts';
import type { Context } from '../../command.ts';
import { freeName } from '../../import/names.ts';
import { keepOriginal, rewrite } from './rewrite.ts';

const FORMAT = 1;

/** What the file said when it was copied. `catalog` names a storage's catalog in the copy. */
interface Contents extends Pick<CatalogFile, 'tool' | 'created' | 'hasExtras'> {
  stamp: string;
  storages: (Omit<Storage, 'entries'> & { catalog: string; hasMembers: boolean })[];
}

export interface CopiedStorage extends Storage {
  index: StoredIndex;
  hasMembers: boolean;
}

export interface Copy extends Pick<CatalogFile, 'tool' | 'created' | 'hasExtras'> {
  paths: Paths;
  storages: CopiedStorage[];
}

/** A file that is not there gives a copy with no storages. */
export async function openCopy(file: string, context: Context): Promise<Copy> {
  const paths = pathsFor(file, context);
  return freshCopy(file, paths) ?? withLock(paths, 'catcli', () => renewedCopy(file, paths, context));
}

/** Replaces the file with what `change` makes of the storages that it holds by then. */
export async function saveChange(
  file: string,
  context: Context,
  change: (storages: CopiedStorage[]) => Storage[],
): Promise<void> {
  const paths = pathsFor(file, context);
  await withLock(paths, 'catcli', async () => {
    const { storages, created, hasExtras } = await renewedCopy(file, paths, context);
    const real = realPathOf(file);
    const text = catcliText(change(storages), { now: Date.now() / 1000, created });
    if (hasExtras) {
      const kept = await keepOriginal(real);
      context.terminal.warn(
        `the catalog is saved in catcli 1.0's layout, which can't hold all of it; ${kept} is the file as it was`,
      );
    }
    await rewrite(real, text);
  });
}

/** The entries of a snapshot file. */
export async function* entriesIn(file: string): AsyncGenerator<Entry[]> {
  const snapshot = await openSnapshot(file);
  try {
    yield* snapshot.entries();
  } finally {
    await snapshot.close();
  }
}

function realPathOf(file: string): string {
  return unlessMissing(() => realPath(file)) ?? file;
}

function pathsFor(file: string, { paths }: Context): Paths {
  return { ...paths, data: join(paths.data, 'catcli', digest(realPathOf(file))) };
}

function stampOf(file: string): string | undefined {
  const stats = unlessMissing(() => fs.statSync(fsPath(file), { bigint: true }));
  return stats && [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(' ');
}

function freshCopy(file: string, paths: Paths): Copy | undefined {
  const stamp = stampOf(file);
  if (stamp === undefined) return { paths, tool: 'catcli', hasExtras: false, storages: [] };
  try {
    const contents = readJsonFile<Contents>(join(paths.data, 'copy.json'), FORMAT);
    if (contents?.stamp !== stamp) return undefined;
    const storages = contents.storages.flatMap((storage): CopiedStorage[] => {
      const index = readIndex(paths, { kind: 'Catalog', name: storage.catalog });
      const scan = index?.scans[0];
      if (!scan || !isScanIntact(index.folder, scan)) return [];
      return [{ ...storage, index, entries: () => entriesIn(snapshotFile(index.folder, scan)) }];
    });
    return storages.length === contents.storages.length ? { ...contents, paths, storages } : undefined;
  } catch (error) {
    if (codeOf(error) === 'damaged') return undefined;
    throw error;
  }
}

async function renewedCopy(file: string, paths: Paths, { terminal }: Context): Promise<Copy> {
  const fresh = freshCopy(file, paths);
  if (fresh) return fresh;
  const stamp = stampOf(file) ?? '';
  const { storages, warnings, ...facts } = await readCatalogFile(file, (progress) =>
    terminal.progress('catalog', progress),
  );
  terminal.progress('catalog', undefined);
  for (const warning of warnings) terminal.warn(warning);
  for (const name of ['copy.json', 'catalogs']) fs.rmSync(join(paths.data, name), { recursive: true, force: true });
  const contents: Contents = { ...facts, stamp, storages: [] };
  for (const storage of storages) {
    const catalog = freeName(storage.name, (name) => contents.storages.some((each) => each.catalog === name));
    const copied = { ...storage, catalog, hasMembers: false };
    const entries = async function* (): AsyncGenerator<Entry[]> {
      for await (const batch of storage.entries()) {
        copied.hasMembers ||= batch.some((entry) => entry.member);
        yield batch;
      }
    };
    await importScan(paths, { ...storage, name: catalog, tags: [], at: (storage.indexedAt ?? 0) * 1000, entries });
    contents.storages.push(copied);
  }
  writeJsonFile(join(paths.data, 'copy.json'), FORMAT, contents);
  // No manifest declares these catalogs, so a pass would not know that a shelf follows them.
  for (const id of listWorkers(paths)) await reloadWorker(paths, id, { in: [] }).catch(() => undefined);
  const copy = freshCopy(file, paths);
  if (copy) return copy;
  throw new AlcoveError('refused', `${file} was changed while it was being read`, { remedy: 'Try again.' });
}
