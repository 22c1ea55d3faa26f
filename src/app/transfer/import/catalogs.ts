// Decides which catalog each of another tool's scans belongs to. A disk that is imported again must continue the catalog
// that it made the first time, because two catalogs of one disk would pass for two copies of each file.
import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import type { Paths } from '../../../base/paths.ts';
import { headFor, outsidePass } from '../../../reconciler/parts/catalog/commit.ts';
import { type ImportedScan, importScan } from '../../../reconciler/parts/catalog/import-scan.ts';
import { listIndexes, readIndex, type StoredIndex, writeIndex } from '../../../store/indexes.ts';
import { readInventory } from '../../../store/inventory.ts';
import type { OperationContext } from '../../operation.ts';
import { runRequest } from '../../reconcile/run-request.ts';
import type { Destination } from './destination.ts';
import { freeName, resourceNameFor, withoutNumber } from './free-name.ts';
import { alreadyImported, importedAs, type ImportedItem } from './importer.ts';
import { type ScanSummary, summaryText } from './scan-summary.ts';

export interface ForeignScan {
  scan: ImportedScan;
  summary: ScanSummary;
}

/** A value by which a later import knows that it reads the same storage of the same file. */
export function originOf(path: string, storageName: string): string {
  return digest([fs.realpathSync.native(fsPath(path), 'hex'), storageName]);
}

/** Stores each scan that was not imported before, and declares its catalog. */
export async function* importCatalogs(
  scans: ForeignScan[],
  destination: Destination,
  context: OperationContext,
): AsyncGenerator<ImportedItem> {
  const { paths, emit, signal } = context;
  const indexes = listIndexes(paths, (problem) => emit({ type: 'warning', text: problem.message }));
  const records = readInventory(paths).resources.filter(({ kind }) => kind === 'Catalog');
  const applied = new Map(records.map((record) => [record.name, record]));
  const isTaken = (name: string): boolean =>
    applied.has(name) || destination.declares({ kind: 'Catalog', name }) || mayHaveScans(paths, name);

  function declare(name: string, { scan, summary }: ForeignScan): void {
    const record = applied.get(name);
    const belongsToOtherManifests = record && !record.leaving && !destination.isSource(record.source);
    if (belongsToOtherManifests) return;
    const archives = summary.members > 0 ? true : undefined;
    const tags = scan.tags.length > 0 ? scan.tags : undefined;
    destination.declare({ kind: 'Catalog', name }, { hash: summary.algorithm, archives, tags }, scan.description);
  }

  // A catalog stands for one scan at most. The scans that it already holds have the first claim.
  const unclaimed = new Map(indexes.filter(({ kind }) => kind === 'Catalog').map((index) => [index.name, index]));
  const storedUnder = new Map<ForeignScan, string>();
  for (const foreign of scans) {
    const catalog = [...unclaimed.values()].find((index) => alreadyHas(index, foreign));
    if (!catalog) continue;
    storedUnder.set(foreign, catalog.name);
    unclaimed.delete(catalog.name);
  }

  for (const foreign of scans) {
    signal.throwIfAborted();
    const { scan, summary } = foreign;
    const storedName = storedUnder.get(foreign);
    if (storedName !== undefined) {
      declare(storedName, foreign);
      yield alreadyImported(importedAs('Catalog', storedName, scan.name));
      continue;
    }
    const continued = catalogToContinue(scan, scans, [...unclaimed.values()]);
    const name = continued?.name ?? freeName(scan.name, isTaken);
    unclaimed.delete(name);
    if (continued) {
      const { description, tags } = continued;
      await importScan(paths, { ...scan, name, description, tags }, signal);
    } else {
      await storeAsNewCatalog(paths, { ...scan, name }, signal);
    }
    declare(name, foreign);
    const history = continued ? '; the last import is kept as an earlier scan' : '';
    yield { isNew: true, subject: importedAs('Catalog', name, scan.name), detail: summaryText(summary) + history };
  }
  await runRequest(context, { goal: 'follow' });
}

/** Twin disks have the same entries. So the name must agree too, or else the time and the description. */
function alreadyHas(index: StoredIndex, { scan, summary }: ForeignScan): boolean {
  const hasSameName = [index.name, withoutNumber(index.name)].includes(resourceNameFor(scan.name));
  const hasSameDescription = index.description === scan.description;
  return index.scans.some(
    ({ imported, at }) => imported === summary.digest && (hasSameName || (at === scan.at && hasSameDescription)),
  );
}

/** The one catalog that holds an older import of this scan's disk, if there is no doubt about it. */
function catalogToContinue(scan: ImportedScan, all: ForeignScan[], catalogs: StoredIndex[]): StoredIndex | undefined {
  // If two storages of one file have the same name, there is no telling which of them has changed.
  const hasNamesake = all.some((other) => other.scan !== scan && other.scan.origin === scan.origin);
  if (hasNamesake) return undefined;
  const candidates = catalogs.filter((index) => isOlderImportOf(index, scan));
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** A disk of another size is another disk. A scan with a binding is Alcove's own, and no import displaces it. */
function isOlderImportOf({ scans: [current] }: StoredIndex, { origin, total, at }: ImportedScan): boolean {
  if (!current || !origin || current.binding) return false;
  return current.origin === origin && current.total === total && current.at <= at;
}

/** The head is written first. After a kill, a snapshot without one would look like a catalog that has lost its head. */
async function storeAsNewCatalog(paths: Paths, scan: ImportedScan, signal: AbortSignal): Promise<void> {
  await outsidePass(paths).commit(() => writeIndex(headFor(paths, scan)));
  await importScan(paths, scan, signal);
}

/** Also true for a catalog that can't be read. */
function mayHaveScans(paths: Paths, name: string): boolean {
  try {
    return Boolean(readIndex(paths, { kind: 'Catalog', name })?.scans[0]);
  } catch {
    return true;
  }
}
