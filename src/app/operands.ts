import fs from 'node:fs';
import { fromBytes, fsPath } from '../base/bytes.ts';
import { AlcoveError, sentenceOf, unlessMissing } from '../base/error.ts';
import { resolvePath } from '../base/paths.ts';
import { isOpenSelector, selects } from '../base/resource-ref.ts';
import { pickTarget, pickTargets, splitTarget, type IndexPath } from '../reports/browse/index-path.ts';
import { listIndexes, type StoredIndex } from '../store/indexes.ts';
import type { OperationContext } from './operation.ts';

/** A file or a folder of this machine, by its real path. */
export interface Local {
  real: string;
  stats: fs.Stats;
}

export function storedIndexes({ paths, emit }: OperationContext): StoredIndex[] {
  return listIndexes(paths, (problem) => emit({ type: 'warning', text: sentenceOf(problem) }));
}

/** What the texts name; with none, every catalog, or if there is no catalog every database. */
export function targetsOrAll(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  const all = scanned(texts.length > 0 ? pickTargets(indexes, texts) : indexes.map(whole), texts);
  const catalogs = all.filter(({ index }) => index.kind === 'Catalog');
  return texts.length === 0 && catalogs.length > 0 ? catalogs : all;
}

/** The catalogs that the texts name; with none, all of them. */
export function catalogTargets(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  const catalogs = indexes.filter(({ kind }) => kind === 'Catalog');
  for (const text of texts) {
    const { selector } = splitTarget(text);
    if (!catalogs.some((index) => selects(selector, index))) needCatalog(pickTargets(indexes, [text])[0]!);
  }
  return scanned(texts.length > 0 ? pickTargets(catalogs, texts) : catalogs.map(whole), texts);
}

export function needCatalog(target: IndexPath): IndexPath {
  if (target.index.kind === 'Catalog') return target;
  throw new AlcoveError('refused', `${target.index.name} is a database, which holds names but no sizes or hashes`, {
    remedy: 'Name a catalog. `alcove add catalog NAME PATH` makes one.',
  });
}

/** `NAME[:PATH]` if there is such an index, else a path on this machine. `./NAME` is always a path. */
export function operandOf(indexes: StoredIndex[], text: string, { paths, cwd }: OperationContext): IndexPath | Local {
  const isPath = /^(\.{0,2}|~)(\/|$)/.test(text);
  if (!isPath && indexes.some((index) => selects(splitTarget(text).selector, index))) return pickTarget(indexes, text);
  const path = fsPath(resolvePath(text, cwd, paths.home));
  const stats = isPath ? fs.statSync(path) : unlessMissing(() => fs.statSync(path));
  if (stats) return { real: fromBytes(fs.realpathSync.native(path, 'buffer')), stats };
  try {
    return pickTarget(indexes, text);
  } catch (error) {
    if (!(error instanceof AlcoveError) || error.code !== 'not-found') throw error;
    throw new AlcoveError('not-found', `"${text}" is no catalog, database, file or folder`, error);
  }
}

/** A catalog that still waits for its first scan is an error only if it was named outright. */
function scanned(targets: IndexPath[], texts: string[]): IndexPath[] {
  const named = texts.map((text) => splitTarget(text).selector).filter((selector) => !isOpenSelector(selector));
  const kept = targets.filter(({ index }) => index.scans[0] ?? named.some((selector) => selects(selector, index)));
  if (kept.length > 0) return kept;
  throw new AlcoveError('not-found', `no ${texts.length > 0 ? 'such ' : ''}catalog has been scanned yet`, {
    remedy: '`alcove add catalog NAME PATH` makes one, and `alcove update NAME` scans it.',
  });
}

const whole = (index: StoredIndex): IndexPath => ({ index, path: '' });
