// Turns the arguments that name what to report on (`NAME[:PATH]`, or a path of this machine) into what they stand for.
import fs from 'node:fs';
import { fromBytes, fsPath } from '../base/bytes.ts';
import { AlcoveError, sentenceOf, unlessMissing } from '../base/error.ts';
import { resolvePath } from '../base/paths.ts';
import { shellWord } from '../base/quoting.ts';
import { isOpenSelector, selects, splitIndexPath } from '../base/resource-ref.ts';
import { type IndexPath, pickIndexPath, pickIndexPaths } from '../reports/browse/index-path.ts';
import { listIndexes, type StoredIndex } from '../store/indexes.ts';
import type { OperationContext } from './operation.ts';

/** A file or a folder of this machine. */
export interface LocalPath {
  realPath: string;
  stats: fs.Stats;
}

export type Operand = IndexPath | LocalPath;

/** `.`, `..`, `~`, and whatever starts with `/`, `./`, `../` or `~/`. */
const EXPLICIT_PATH = /^(\.{0,2}|~)(\/|$)/;

export function isExplicitPath(text: string): boolean {
  return EXPLICIT_PATH.test(text);
}

export function isLocal(operand: Operand): operand is LocalPath {
  return 'realPath' in operand;
}

/** Every database and catalog. One that can't be read is left out, with a warning. */
export function storedIndexes({ paths, emit }: OperationContext): StoredIndex[] {
  return listIndexes(paths, (problem) => emit({ type: 'warning', text: sentenceOf(problem) }));
}

/** What the texts name. With no text it is every catalog, or every database if there is no catalog. */
export function pickIndexPathsOrAll(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  if (texts.length > 0) return onlyScanned(pickIndexPaths(indexes, texts), texts);
  const all = onlyScanned(indexes.map(wholeIndex), texts);
  const catalogs = all.filter(({ index }) => index.kind === 'Catalog');
  return catalogs.length > 0 ? catalogs : all;
}

/** The catalogs that the texts name. With no text it is all of them. */
export function pickCatalogPaths(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  const catalogs = indexes.filter(({ kind }) => kind === 'Catalog');
  for (const text of texts) {
    const { selector } = splitIndexPath(text);
    if (catalogs.some((index) => selects(selector, index))) continue;
    // This throws the more helpful of two errors: the name is a database's, or it is unknown.
    pickIndexPaths(indexes, [text]).forEach(requireCatalog);
  }
  return onlyScanned(texts.length > 0 ? pickIndexPaths(catalogs, texts) : catalogs.map(wholeIndex), texts);
}

export function requireCatalog({ index }: IndexPath): void {
  if (index.kind === 'Catalog') return;
  throw new AlcoveError('refused', `${index.name} is a database, which holds names but no sizes or hashes`, {
    remedy: 'Name a catalog. `alcove add catalog NAME PATH` makes one.',
  });
}

/** `NAME[:PATH]` if there is such an index, else a path on this machine. `./NAME` is always a path. */
export function pickOperand(indexes: StoredIndex[], text: string, context: OperationContext): Operand {
  const { paths, cwd, indexesOnly } = context;
  if (indexesOnly && isExplicitPath(text)) {
    const remedy = 'Name a place in a catalog, as NAME:PATH.';
    throw new AlcoveError('refused', `"${text}" is a path of the machine, which a server does not take`, { remedy });
  }
  if (indexesOnly) return pickIndexPath(indexes, text);
  const { selector } = splitIndexPath(text);
  if (!isExplicitPath(text) && indexes.some((index) => selects(selector, index))) return pickIndexPath(indexes, text);
  const path = fsPath(resolvePath(text, cwd, paths.home));
  const stats = isExplicitPath(text) ? fs.statSync(path) : unlessMissing(() => fs.statSync(path));
  if (stats) return { realPath: fromBytes(fs.realpathSync.native(path, 'buffer')), stats };
  try {
    // It is neither. Looking it up gives an error that suggests a similar name.
    return pickIndexPath(indexes, text);
  } catch (error) {
    if (!(error instanceof AlcoveError) || error.code !== 'not-found') throw error;
    throw new AlcoveError('not-found', `"${text}" is no catalog, database, file or folder`, error);
  }
}

/** Leaves out what has never been scanned. An index that was named exactly stays, so that opening it reports why. */
function onlyScanned(indexPaths: IndexPath[], texts: string[]): IndexPath[] {
  const names = texts.map((text) => splitIndexPath(text).selector).filter((selector) => !isOpenSelector(selector));
  const kept = indexPaths.filter(({ index }) => index.scans.length > 0 || names.some((name) => selects(name, index)));
  if (kept.length > 0) return kept;
  const unscanned = indexPaths[0]?.index.name;
  const remedy =
    unscanned === undefined
      ? '`alcove add catalog NAME PATH` makes one.'
      : `Connect its disk, and run \`alcove update ${shellWord(unscanned)}\`.`;
  throw new AlcoveError('not-found', `no ${texts.length > 0 ? 'such ' : ''}catalog has been scanned yet`, { remedy });
}

function wholeIndex(index: StoredIndex): IndexPath {
  return { index, path: '' };
}
