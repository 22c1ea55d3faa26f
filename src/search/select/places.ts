// `NAME:PATH` narrows a search to a folder. The folder becomes one more pattern, which the trigram index can look up.
import { posix } from 'node:path';
import { commonFolder } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { selects, splitIndexPath } from '../../base/resource-ref.ts';
import { snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import { SnapshotFile } from '../../store/snapshot/snapshot-file.ts';
import { escapeRegex } from '../glob.ts';
import type { Pattern } from '../pattern.ts';
import type { Query } from '../query.ts';
import type { SelectionContext } from './selection.ts';

/** For each index of which only some folders are named, the pattern that those and all below them match. */
export async function placePatterns(
  query: Query,
  indexes: StoredIndex[],
  context: SelectionContext,
): Promise<Map<StoredIndex, Pattern>> {
  const places = (query.in ?? []).map((text) => ({ text, ...splitIndexPath(text) }));
  const patterns = new Map<StoredIndex, Pattern>();
  if (places.every(({ path }) => path === '')) return patterns;
  const unseen = new Set(
    places.filter(({ path, selector }) => path && indexes.some((index) => selects(selector, index))),
  );
  for (const index of indexes) {
    const folders: string[] = [];
    for (const place of places.filter(({ selector }) => selects(selector, index))) {
      const folder = place.path && (await resolve(index, place.path, context));
      folders.push(folder);
      if (unseen.has(place) && (await isThere(folder, index, query, context))) unseen.delete(place);
    }
    if (folders.length > 0 && !folders.includes('')) patterns.set(index, patternOf(folders));
  }
  for (const { text, selector } of unseen) {
    const message = `${text}: no such file or folder in ${selector}`;
    if (!query.lenient)
      throw new AlcoveError('not-found', message, { remedy: `\`alcove ls ${selector}\` shows its top.` });
    context.warn(message);
  }
  return patterns;
}

/** The path as the index has it, or empty for all of the index. */
async function resolve(index: StoredIndex, path: string, { paths }: SelectionContext): Promise<string> {
  const [scan] = index.scans;
  if (index.kind === 'Catalog' || !scan) return posix.resolve('/', path).slice(1);
  // A shell leaves a tilde alone after a colon.
  const typed = path.replace(/^~(?=\/|$)/, () => paths.home);
  const top = typed.startsWith('/') ? '/' : await topOf(snapshotFile(index.folder, scan));
  const absolute = posix.resolve(top, typed);
  return absolute === '/' ? '' : absolute;
}

/** The folder that holds all of a database's `dirs`. */
async function topOf(snapshot: string): Promise<string> {
  const file = await SnapshotFile.open(snapshot);
  await file.close();
  return commonFolder((file.head.meta.roots ?? []) as string[]);
}

async function isThere(folder: string, index: StoredIndex, query: Query, context: SelectionContext): Promise<boolean> {
  if (folder === '') return true;
  const trial = { patterns: [patternOf([folder])], limit: 1, timeoutMs: query.timeoutMs, onProblem: () => undefined };
  let count = 0;
  for await (const matches of context.searcher.search(trial, [index])) count += matches.count;
  return count > 0;
}

/** `*` and `?` are wildcards within a name, as they are wherever `NAME:PATH` is taken. */
function patternOf(folders: string[]): Pattern {
  const sources = folders.map((folder) =>
    folder.normalize().replace(/\*+|\?|[^*?]+/g, (piece) => {
      if (piece.startsWith('*')) return '[^/]*';
      return piece === '?' ? '[^/]' : escapeRegex(piece);
    }),
  );
  const quick = folders.every((folder) => !folder.includes('*'));
  return { regex: new RegExp(`^(?:${sources.join('|')})(?![^/])`, 'su'), form: 'NFC', quick };
}
