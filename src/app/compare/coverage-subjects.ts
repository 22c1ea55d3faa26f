// The folders and catalogs whose files `coverage` checks.
import { catalogOccupant, type DiskOccupant } from '../../indexers/compare/disk-map.ts';
import { folderSide } from '../../indexers/compare/folder-side.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { entriesOf, openEach } from '../../reports/browse/tree.ts';
import { type Doubt, doubtsIn } from '../../reports/compare/doubt.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { selects, splitIndexPath } from '../../base/resource-ref.ts';
import { isExplicitPath, isLocal, type Operand, pickCatalogPaths, pickOperand } from '../operands.ts';
import type { OperationContext } from '../operation.ts';
import { localOccupant } from './disks.ts';
import type { ReadProgress } from './read-progress.ts';

export interface SubjectFile {
  entry: Entry;
  hashes: string[];
  doubt?: Doubt;
}

export interface Subject extends DiskOccupant {
  isLocal: boolean;
  /** The files of one place after another, each in walk order. `top` is the path of their place. */
  batches: AsyncIterable<{ top: string; files: SubjectFile[] }>;
}

export interface FolderReading {
  ignore: string[];
  /** A file is read only if one of these has a hash for a file of its size. */
  withHashes: IndexPath[];
  progress: ReadProgress;
}

/** With no text, it is every catalog. */
export function pickSubjects(indexes: StoredIndex[], texts: string[], context: OperationContext): Operand[] {
  const namesIndex = (text: string): boolean =>
    !isExplicitPath(text) && indexes.some((index) => selects(splitIndexPath(text).selector, index));
  const others = [...new Set(texts)].filter((text) => !namesIndex(text));
  const folders = others.map((text) => pickOperand(indexes, text, context));
  const names = texts.filter(namesIndex);
  return names.length > 0 || texts.length === 0 ? [...folders, ...pickCatalogPaths(indexes, names)] : folders;
}

export function subjectsOf(operands: Operand[], reading: FolderReading, signal: AbortSignal): Subject[] {
  const places = operands.flatMap((operand) => (isLocal(operand) ? [] : [operand]));
  return operands.map((operand) =>
    isLocal(operand)
      ? { ...localOccupant(operand.realPath), isLocal: true, batches: localFiles(operand.realPath, reading, signal) }
      : { ...catalogOccupant(operand), isLocal: false, batches: recordedFiles(operand, places, signal) },
  );
}

/** An empty file has no contents to lose. */
function hasContents({ type, size = 0 }: Entry): boolean {
  return type === 'file' && size > 0;
}

async function* recordedFiles(place: IndexPath, all: IndexPath[], signal: AbortSignal): Subject['batches'] {
  // A wildcard need not fit in each catalog, which `openEach` can only tell if it is given them all.
  const toOpen = place.wildcards ? all.filter(({ path }) => path === place.path) : [place];
  for await (const tree of openEach(toOpen, signal)) {
    if (tree.index !== place.index) continue;
    const doubtOf = await doubtsIn(tree);
    const fileOf = (entry: Entry): SubjectFile => ({
      entry,
      hashes: entry.hash ? [entry.hash] : [],
      doubt: doubtOf(entry),
    });
    for await (const batch of entriesOf(tree)) yield { top: tree.path, files: batch.filter(hasContents).map(fileOf) };
  }
}

async function* localFiles(folder: string, reading: FolderReading, signal: AbortSignal): Subject['batches'] {
  const sizes = await SizeTable.of(reading.withHashes, false, signal);
  const { entries, hashOf } = folderSide(folder, reading.ignore, reading.progress);
  const fileOf = (entry: Entry): SubjectFile => ({
    entry,
    hashes: sizes.algorithms(entry.size ?? 0).flatMap((algorithm) => hashOf(entry, algorithm) ?? []),
  });
  for await (const batch of entries) yield { top: '', files: batch.filter(hasContents).map(fileOf) };
}
