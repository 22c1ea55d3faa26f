import { exportText } from '../../../formats/catalog-export/write.ts';
import { catcliText } from '../../../formats/catcli/write.ts';
import { loadCsvText } from '../../../formats/csv-text.ts';
import { ENTRY_COLUMNS, entryRow } from '../../../formats/entry-record.ts';
import { scanOf } from '../../../store/catalog/scan-meta.ts';
import { openFields } from '../../../store/fields/store.ts';
import { snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { openSnapshot } from '../../../store/snapshot/reader.ts';

/** A catalog with its current scan. */
export interface ScannedCatalog {
  index: StoredIndex;
  scan: StoredIndex['scans'][number];
}

/** The entries of a snapshot file, which is open only while they are read. */
export async function* readEntries(file: string): AsyncGenerator<Entry[]> {
  const snapshot = await openSnapshot(file);
  try {
    yield* snapshot.entries();
  } finally {
    await snapshot.close();
  }
}

export function catalogEntries({ index, scan }: ScannedCatalog): AsyncGenerator<Entry[]> {
  return readEntries(snapshotFile(index.folder, scan));
}

export async function* jsonlDocument({ index, scan }: ScannedCatalog): AsyncGenerator<string> {
  const file = snapshotFile(index.folder, scan);
  const fields = openFields(index.folder);
  const snapshot = await openSnapshot(file);
  try {
    yield* exportText(index.name, scanOf(snapshot, file), snapshot.entries(), fields);
  } finally {
    fields?.close();
    await snapshot.close();
  }
}

export async function* csvDocument(catalogs: ScannedCatalog[]): AsyncGenerator<string> {
  const csvText = await loadCsvText();
  yield csvText([[...ENTRY_COLUMNS]]);
  for (const catalog of catalogs) {
    for await (const batch of catalogEntries(catalog)) {
      const belowRoot = batch.filter(({ path }) => path !== '');
      yield csvText(belowRoot.map((entry) => entryRow(catalog.index, entry)));
    }
  }
}

export function catcliDocument(catalogs: ScannedCatalog[]): AsyncIterable<string> {
  const storages = catalogs.map((catalog) => {
    const { free, total, at } = catalog.scan;
    return { ...catalog.index, free, total, indexedAt: at / 1000, entries: () => catalogEntries(catalog) };
  });
  return catcliText(storages, { now: Date.now() / 1000 });
}
