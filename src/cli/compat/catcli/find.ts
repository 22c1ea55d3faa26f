import { shellWord } from '../../../base/quoting.ts';
import { escapeRegex } from '../../../search/glob.ts';
import { type Matches, matchesOf } from '../../../search/query.ts';
import { Searcher } from '../../../search/search.ts';
import { openTree, type OpenTree } from '../../../reports/browse/tree.ts';
import { pickWithFzf } from '../../find/pick.ts';
import type { Terminal } from '../../terminal.ts';
import { spotsAt } from './browse.ts';
import type { Copy } from './copy.ts';
import type { Options } from './options.ts';
import { pathOf, printerFor } from './printer.ts';

const GLOB_PIECE = /\[!?.[^\]]*\]|./gsu;

export async function find(copy: Copy, term: string, options: Options, terminal: Terminal): Promise<void> {
  const print = await printerFor(options, terminal);
  const found = matchesIn(copy, term, options);
  const words: string[] = [];
  let tree: OpenTree | undefined;
  for await (const { index, entries } of options.format?.startsWith('fzf') ? pickWithFzf(found) : found) {
    const storage = copy.storages.find((each) => each.index.name === index.name)!;
    if (tree?.index !== storage.index) {
      await tree?.snapshot.close();
      tree = await openTree({ index: storage.index, path: '' });
    }
    for (const entry of entries) {
      await print({ storage, snapshot: tree.snapshot, entry }, { withStorage: true });
      if (options.script && !entry.member) words.push(` \${source}/${shellWord(pathOf({ storage, entry }))}`);
    }
  }
  await tree?.snapshot.close();
  if (options.script) terminal.line(terminal.show(`op=file; source=/media/mnt; $op${words.join('')}`));
}

/** The term is matched against `storage/dir/name`, as a substring or as a glob. The index knows no storage's name, so it only narrows. */
async function* matchesIn(copy: Copy, term: string, options: Options): AsyncGenerator<Matches> {
  const searcher = new Searcher(copy.paths);
  const glob = globRegex(term);
  const literals = term.split(/\[!?.[^\]]*\]|[*?/]/su);
  try {
    for await (const { storage, entry: top } of spotsAt(copy, options.path ?? '')) {
      const needed = literals.filter((text) => !storage.name.includes(text)).map(escapeRegex);
      const patterns = [...needed, ...(top.path ? [`^${escapeRegex(top.path)}(/|$)`] : [])].map(
        (source) => new RegExp(source, 'su'),
      );
      for await (const matches of searcher.search({ patterns, details: true }, [storage.index])) {
        const entries = matches.entries.filter((entry) => {
          const path = pathOf({ storage, entry });
          return (
            entry.path !== '' &&
            (!options.directory || entry.type === 'dir') &&
            (path.includes(term) || glob?.test(path))
          );
        });
        yield matchesOf(storage.index, entries);
      }
    }
  } finally {
    await searcher.close();
  }
}

/** As Python's fnmatch, in which `*` crosses `/`. Undefined if a range in it runs downwards, and so matches nothing. */
function globRegex(term: string): RegExp | undefined {
  const runs = [''];
  for (const [piece] of term.matchAll(GLOB_PIECE)) {
    const set =
      piece.length > 2 &&
      piece
        .slice(1, -1)
        .replace(/[[\\\]^]/g, '\\$&')
        .replace(/^!/, '^');
    if (piece === '*') runs.push('');
    else runs[runs.length - 1] += set ? `[${set}]` : piece === '?' ? '.' : escapeRegex(piece);
  }
  // Each run between two stars takes its first place for good, so that many stars cost no backtracking.
  const middle = runs.slice(1, -1).map((run, at) => `(?=(.*?${run}))(?:\\${at + 1})`);
  try {
    return new RegExp(`^${runs[0]}${middle.join('')}${runs.length > 1 ? `.*${runs.at(-1)}` : ''}$`, 'su');
  } catch {
    return undefined;
  }
}
