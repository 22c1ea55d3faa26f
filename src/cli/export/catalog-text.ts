import { exportText } from '../../formats/catalog-export/write.ts';
import { catcliText } from '../../formats/catcli/write.ts';
import { loadCsvText } from '../../formats/csv-text.ts';
import { ENTRY_COLUMNS, entryRow } from '../../formats/entry-record.ts';
import { scanOf } from '../../store/catalog/scan-meta.ts';
import { snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';

export type TextFormat = 'jsonl' | 'csv' | 'catcli';

async function* fromSnapshot<T>(
  index: StoredIndex,
  read: (snapshot: Snapshot, file: string) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const file = snapshotFile(index.folder, index.scans[0]!);
  const snapshot = await openSnapshot(file);
  try {
    yield* read(snapshot, file);
  } finally {
    await snapshot.close();
  }
}

/** The entries of a catalog's current scan. */
export function entriesOf(index: StoredIndex): AsyncIterable<Entry[]> {
  return fromSnapshot(index, (snapshot) => snapshot.entries());
}

/** Scanned catalogs as the text of one file, a piece at a time. jsonl takes just one. */
export function catalogText(catalogs: StoredIndex[], format: TextFormat): AsyncIterable<string> {
  switch (format) {
    case 'jsonl': {
      const index = catalogs[0]!;
      return fromSnapshot(index, (snapshot, file) =>
        exportText(index.name, scanOf(snapshot, file), snapshot.entries()),
      );
    }
    case 'csv':
      return csvOf(catalogs);
    case 'catcli': {
      const storages = catalogs.map((index) => {
        const { free, total, at } = index.scans[0]!;
        return { ...index, free, total, indexedAt: at / 1000, entries: () => entriesOf(index) };
      });
      return catcliText(storages, { now: Date.now() / 1000 });
    }
  }
}

async function* csvOf(catalogs: StoredIndex[]): AsyncGenerator<string> {
  const csvText = await loadCsvText();
  yield csvText([[...ENTRY_COLUMNS]]);
  for (const index of catalogs) {
    for await (const batch of entriesOf(index)) {
      yield csvText(batch.filter(({ path }) => path !== '').map((entry) => entryRow(index, entry)));
    }
  }
}
