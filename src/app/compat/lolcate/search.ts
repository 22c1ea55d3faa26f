// lolcate's search: its regexes, its types and its databases, on Alcove's indexes.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { FIRST_TYPES, lolcateNames, readLolcateDatabase, readLolcateTypes } from '../../../formats/lolcate/config.ts';
import { lolcateFolder } from '../../../formats/lolcate/spec.ts';
import { translateRegex } from '../../../formats/rust-regex/translate.ts';
import type { Matches } from '../../../search/query.ts';
import { Searcher } from '../../../search/search.ts';
import { readIndex, type StoredIndex } from '../../../store/indexes.ts';
import type { OperationContext } from '../../operation.ts';
import { counterpartOf, emptyDatabase, madeByAlias, noSuchDatabase } from './counterpart.ts';

/** A pattern with no special characters. The searcher is told so, and then need not analyse a regex. */
const PLAIN_TEXT = /^[^\\^$.*+?()[\]{}|]+$/;

export interface LolcateSearch {
  databases: string[];
  /** Regexes in Rust's syntax, which must all match the path. */
  patterns: string[];
  /** The same, for the path's last name. */
  basenames: string[];
  /** Without it, only a pattern that has no capitals ignores case. */
  ignoreCase: boolean;
  /** The names of types, of which one must match. */
  types?: string[];
}

export function configuredDatabases({ paths }: OperationContext): string[] {
  return lolcateNames(lolcateFolder(paths));
}

export async function* searchDatabases(search: LolcateSearch, context: OperationContext): AsyncGenerator<Matches> {
  const ignoresCase = (text: string): boolean => search.ignoreCase || !/[A-Z]/.test(text);
  const pathPatterns = search.patterns.map((text) => ({
    regex: compileRegex(text, ignoresCase(text)),
    literal: PLAIN_TEXT.test(text) ? text : undefined,
  }));
  const namePatterns = search.basenames.map((text) => compileRegex(`/[^/]*${text}[^/]*$`, ignoresCase(text)));
  const type = search.types ? await typeRegexes(search.types, context) : [];
  const indexes: StoredIndex[] = [];
  for (const name of search.databases) indexes.push(await findIndex(name, context));

  const searcher = new Searcher(context.paths);
  try {
    for await (const matches of searcher.search({ patterns: [...pathPatterns, ...namePatterns], type }, indexes)) {
      context.signal.throwIfAborted();
      yield matches;
    }
  } finally {
    await searcher.close();
  }
}

async function typeRegexes(names: string[], { paths, emit }: OperationContext): Promise<RegExp[]> {
  const types = (await readLolcateTypes(lolcateFolder(paths))) ?? new Map(Object.entries(FIRST_TYPES));
  const regexes: RegExp[] = [];
  for (const name of names) {
    const text = types.get(name);
    if (text === undefined) emit({ type: 'warning', text: `no type is named "${name}"` });
    else regexes.push(compileRegex(text, false));
  }
  return regexes;
}

function compileRegex(text: string, ignoreCase: boolean): RegExp {
  const translation = translateRegex(text, ignoreCase);
  // A leading ".*" changes no result, and JavaScript would try it again from every character.
  const source = translation.source.replace(/^\.\*(?![?{])/, '');
  return new RegExp(source, translation.ignoreCase ? 'isu' : 'su');
}

async function findIndex(name: string, context: OperationContext): Promise<StoredIndex> {
  const { paths } = context;
  const file = join(lolcateFolder(paths), name, 'config.toml');
  if (!fs.existsSync(fsPath(file))) {
    // lolcate's files may have been deleted after an import.
    const imported = readIndex(paths, { kind: 'Database', name });
    if (!imported) throw noSuchDatabase(name);
    return imported;
  }
  // The inventory is asked first, because loading the TOML parser takes as long as a search.
  const counterpartName = madeByAlias(paths, { file })?.name ?? (await findOrAdoptCounterpart(name, context));
  const index = readIndex(paths, { kind: 'Database', name: counterpartName });
  if (!index?.scans[0]) throw emptyDatabase(name);
  return index;
}

/** Returns the counterpart's name. */
async function findOrAdoptCounterpart(name: string, context: OperationContext): Promise<string> {
  const database = await readLolcateDatabase(lolcateFolder(context.paths), name);
  const counterpart = counterpartOf(context.paths, database);
  if (counterpart) return counterpart.name;
  const { adoptIndex } = await import('./update.ts');
  return adoptIndex(database, context);
}
