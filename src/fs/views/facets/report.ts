import type { Paths } from '../../../base/paths.ts';
import { counted, formatCount } from '../../../base/quantities.ts';
import { importsStamp, readImports } from '../../../store/facets/imports.ts';
import { noteMatches } from '../../../store/facets/matches.ts';
import type { ViewReport } from '../view.ts';
import type { ViewState } from './view-state.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** A count reads every import whole, so it is made again only for other games or other imports. */
const counts = new WeakMap<Library, { stamp: string; lines: string[] }>();

/** Counts the rows of each import that match a game, and leaves that where the import's own status finds it. */
export function matchImports(paths: Paths, spec: FacetViewSpec, library: Library): string[] {
  const stamp = importsStamp(paths, spec.collection);
  const known = counts.get(library);
  if (known?.stamp === stamp) return known.lines;
  const lines = count(paths, spec, library);
  counts.set(library, { stamp, lines });
  return lines;
}

function count(paths: Paths, spec: FacetViewSpec, { matcher }: Library): string[] {
  return readImports(paths, { collection: spec.collection }).map((stored) => {
    const { names, bare } = stored.body();
    const { name, rows } = stored.head;
    const unmatched = [...names, ...bare].filter((game) => matcher.own(game).length === 0);
    noteMatches(paths, stored.head, { source: spec.source, matched: rows - unmatched.length, example: unmatched[0] });
    return `${formatCount(rows - unmatched.length)} of ${counted(rows, 'row')} of ${name} match a file`;
  });
}

export function reportOn({ library, facets, favorites }: ViewState, matches: string[], warnings: string[]): ViewReport {
  const entries = library.games.length;
  const totals = [counted(entries, 'game'), counted(facets.size, 'facet'), counted(favorites.length, 'favourite')];
  return { detail: [totals.join(', '), ...matches].join('; '), entries, warnings };
}
