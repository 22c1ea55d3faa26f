// catcli's `find`. Its term is matched against `storage/dir/name`, as a substring or as a glob.
import { openTree, type OpenTree } from '../../../reports/browse/tree.ts';
import { escapeRegex } from '../../../search/glob.ts';
import { type Matches, matchesOf } from '../../../search/query.ts';
import { Searcher } from '../../../search/search.ts';
import type { OperationContext } from '../../operation.ts';
import { catcliPath, locate } from './locate.ts';
import type { Mirror } from './mirror.ts';
import { type Row, rowMaker } from './rows.ts';

/** A set in brackets, or one character. */
const GLOB_PIECE = /\[!?.[^\]]*\]|./gsu;

/** What divides a term into runs of plain text: a set in brackets, a wildcard or a slash. */
const BETWEEN_LITERALS = /\[!?.[^\]]*\]|[*?/]/su;

export interface FindRequest {
  term: string;
  /** Search only below this path. Empty for everywhere. */
  below: string;
  foldersOnly: boolean;
  /** Lets the user choose among the matches. */
  pick?: (matches: AsyncIterable<Matches>) => AsyncIterable<Matches>;
}

export async function* findRows(mirror: Mirror, request: FindRequest, context: OperationContext): AsyncGenerator<Row> {
  const rowOf = rowMaker();
  const matches = findMatches(mirror, request, context);
  let tree: OpenTree | undefined;
  try {
    for await (const { index, entries } of request.pick?.(matches) ?? matches) {
      const storage = mirror.storages.find((each) => each.index.name === index.name);
      if (!storage) throw new Error(`the catalog ${index.name} is not in the mirror`);
      if (tree?.index !== storage.index) {
        const finished = tree;
        tree = await openTree({ index: storage.index, path: '' });
        await finished?.snapshot.close();
      }
      for (const entry of entries) yield await rowOf({ storage, snapshot: tree.snapshot, entry });
    }
  } finally {
    await tree?.snapshot.close();
  }
}

/** An index does not hold its storage's name, so a search only finds candidates. Each is then tested by its whole path. */
async function* findMatches(
  mirror: Mirror,
  { term, below, foldersOnly }: FindRequest,
  { signal }: OperationContext,
): AsyncGenerator<Matches> {
  const glob = globRegex(term);
  const literals = term.split(BETWEEN_LITERALS);
  const searcher = new Searcher(mirror.paths);
  try {
    for await (const { storage, entry: top } of locate(mirror, below)) {
      const required = literals.filter((text) => !storage.name.includes(text)).map(escapeRegex);
      if (top.path !== '') required.push(`^${escapeRegex(top.path)}(/|$)`);
      const patterns = required.map((source) => new RegExp(source, 'su'));
      for await (const candidates of searcher.search({ patterns, details: true }, [storage.index])) {
        signal.throwIfAborted();
        const entries = candidates.entries.filter((entry) => {
          if (entry.path === '' || (foldersOnly && entry.type !== 'dir')) return false;
          const path = catcliPath(storage, entry);
          return path.includes(term) || glob?.test(path);
        });
        yield matchesOf(storage.index, entries);
      }
    }
  } finally {
    await searcher.close();
  }
}

/** A glob as Python's fnmatch reads it: `*` crosses `/`. Undefined if it has a range like `[z-a]`, which matches nothing. */
function globRegex(term: string): RegExp | undefined {
  // The regexes of the parts that lie between stars.
  const parts = [''];
  for (const [piece] of term.matchAll(GLOB_PIECE)) {
    if (piece === '*') parts.push('');
    else parts[parts.length - 1] += pieceRegex(piece);
  }
  // A lookahead and a reference to it make an atomic group. Each middle part so keeps the first place where it
  // matches, and many stars cost no backtracking.
  const middle = parts.slice(1, -1).map((part, at) => `(?=(.*?${part}))(?:\\${at + 1})`);
  const end = parts.length > 1 ? `.*${parts.at(-1)}` : '';
  try {
    return new RegExp(`^${parts[0]}${middle.join('')}${end}$`, 'su');
  } catch {
    return undefined;
  }
}

function pieceRegex(piece: string): string {
  if (piece === '?') return '.';
  const isSet = piece.length > 2;
  if (!isSet) return escapeRegex(piece);
  const characters = piece.slice(1, -1).replace(/[[\\\]^]/g, '\\$&');
  return `[${characters.replace(/^!/, '^')}]`;
}
