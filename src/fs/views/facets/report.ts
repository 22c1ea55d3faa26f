import type { Paths } from '../../../base/paths.ts';
import { counted, formatCount } from '../../../base/quantities.ts';
import { importsStamp, readImports } from '../../../store/facets/imports.ts';
import { noteMatches } from '../../../store/facets/matches.ts';
import type { ViewReport } from '../view.ts';
import type { Shown } from './holdings.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** A count reads every import whole, so it is made again only for other games or other imports. */
const counts = new WeakMap<Library, { stamp: string; lines: string[] }>();

/** Counts the rows of each import that match a game, and leaves that where the import's own status finds it. */
export function matchImports(paths: Paths, spec: FacetViewSpec, library: Library): string[] {
  const stamp = importsStamp(paths, spec.collection);
  if (counts.get(library)?.stamp !== stamp) counts.set(library, { stamp, lines: count(paths, spec, library) });
  return counts.get(library)!.lines;
}

function count(paths: Paths, spec: FacetViewSpec, { matcher }: Library): string[] {
  return readImports(paths, { collection: spec.collection }).map((stored) => {
    const { names, bare } = stored.body();
    const { name, rows } = stored.head;
    const lost = [...names, ...bare].filter((game) => matcher.own(game).length === 0);
    noteMatches(paths, stored.head, { source: spec.source, matched: rows - lost.length, example: lost[0] });
    return `${formatCount(rows - lost.length)} of ${counted(rows, 'row')} of ${name} match a file`;
  });
}

export function reportOn({ library, facets, favorites }: Shown, matches: string[], warnings: string[]): ViewReport {
  const entries = library.games.length;
  const totals = [counted(entries, 'game'), counted(facets.size, 'facet'), counted(favorites.length, 'favourite')];
  return { detail: [totals.join(', '), ...matches].join('; '), entries, warnings };
}
