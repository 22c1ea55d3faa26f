import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { looksLikeClrmamepro, readClrmamepro } from './clrmamepro.ts';
import { type FacetData, FacetRows, type WantedFacets } from './facet-rows.ts';
import { readFacetTable, type TableOptions } from './facet-table.ts';
import { readGameXml } from './game-xml.ts';
import { nameTags } from './name-tags.ts';
import { openFacetText } from './facet-text.ts';

/** How zip, gzip, 7z and old Excel files start when they are read as Windows-1252; or zero bytes anywhere. */
const BINARY = /^(PK\x03\x04|\x1f\u2039|7z\xbc|\xd0\xcf\x11)|\0\0/;

export interface FacetFileOptions extends TableOptions {
  facets: WantedFacets;
  onProgress?: OnProgress;
}

/** Reads a table, a gamelist or a DAT, told apart by their contents. */
export async function readFacetFile(path: string, options: FacetFileOptions): Promise<FacetData> {
  const file = openFacetText(path, undefined, options.onProgress);
  const rows = new FacetRows(options.facets);
  if (BINARY.test(file.start)) {
    throw new AlcoveError('bad-input', 'this is not a text file', {
      remedy: 'Unpack an archive first. Save a spreadsheet as CSV.',
      position: { file: path },
    });
  }
  if (/^\s*<[?!a-z]/i.test(file.start)) {
    if ((await readGameXml(file, rows)) === 'dat') addMissingTags(rows);
  } else if (looksLikeClrmamepro(file.start)) {
    readClrmamepro(file, rows);
    addMissingTags(rows);
  } else {
    await readFacetTable(file, rows, options);
  }
  return rows.finish();
}

/** No-Intro's own DATs give regions and languages only in the names. */
function addMissingTags(rows: FacetRows): void {
  const missing = ['Region', 'Language'].filter((facet) => !rows.has(facet));
  if (rows.isAskedFor('Tag')) missing.push('Tag');
  for (const game of rows.games()) {
    rows.add(
      game,
      nameTags(game).filter(([facet]) => missing.includes(facet)),
    );
  }
}
