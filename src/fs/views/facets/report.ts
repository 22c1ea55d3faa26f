import type { Paths } from '../../../base/paths.ts';
import { counted, formatCount } from '../../../base/quantities.ts';
import { matchRows, positionsIn } from '../../../indexers/games/row-matches.ts';
import { importsStamp, metadataImportName, readImports } from '../../../store/facets/imports.ts';
import { noteMatches } from '../../../store/facets/matches.ts';
import type { ViewReport } from '../view.ts';
import type { ViewState } from './view-state.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** What a view's status says of its imports and its `metadata`. */
export interface MatchReport {
  lines: string[];
  warnings: string[];
}

/** A count reads every import whole, so it is made again only for other games or other imports. */
const counts = new WeakMap<Library, { stamp: string; report: MatchReport }>();

/** Counts the rows of each import that match a game, and leaves that where the import's own status finds it. */
export function matchImports(paths: Paths, spec: FacetViewSpec, library: Library): MatchReport {
  const stamp = importsStamp(paths, spec.collection);
  const known = counts.get(library);
  if (known?.stamp === stamp) return known.report;
  const report = count(paths, spec, library);
  counts.set(library, { stamp, report });
  return report;
}

function count(paths: Paths, spec: FacetViewSpec, { games, matcher }: Library): MatchReport {
  const report: MatchReport = { lines: [], warnings: [] };
  for (const stored of readImports(paths, { collection: spec.collection })) {
    const { name, rows, metadata, warnings } = stored.head;
    if (metadata) {
      if (name !== metadataImportName(spec)) continue;
      report.lines.push(`${counted(rows, 'game')} found in ${counted(metadata.files, 'metadata file')}`);
      report.warnings.push(...warnings);
      continue;
    }
    const body = stored.body();
    const names = [...body.names, ...body.bare];
    const matches = matchRows(games, matcher, { ...body, names });
    const unmatched = names.filter((_, row) => positionsIn(matches[row]).length === 0);
    noteMatches(paths, stored.head, { source: spec.source, matched: rows - unmatched.length, example: unmatched[0] });
    report.lines.push(`${formatCount(rows - unmatched.length)} of ${counted(rows, 'row')} of ${name} match a file`);
  }
  return report;
}

export function reportOn({ library, facets, favorites }: ViewState, matches: string[], warnings: string[]): ViewReport {
  const entries = library.standIns?.filter((standIn, position) => standIn === position).length ?? library.games.length;
  const totals = [counted(entries, 'game'), counted(facets.size, 'facet'), counted(favorites.length, 'favourite')];
  return { detail: [totals.join(', '), ...matches].join('; '), entries, warnings };
}

export function readOnlyWarnings({ writable }: FacetViewSpec, { system, games }: Library): string[] {
  if (writable || !system?.alwaysWrites || !games.some(({ name }) => /\.vhd$/i.test(name))) return [];
  return [`the ${system.title} opens hard disks only for writing, so one that is picked here needs \`writable: true\``];
}
