import type { OnProgress } from '../../base/progress.ts';
import { looksLikeClrmamepro, readClrmamepro } from './clrmamepro.ts';
import { type FacetData, FacetRows, type WantedFacets } from './facet-rows.ts';
import { readFacetTable, type TableOptions } from './facet-table.ts';
import { foreignFormatError, foreignFormatOf } from './foreign-formats.ts';
import { readGameXml } from './game-xml.ts';
import { nameTags } from './name-tags.ts';
import { openFacetText } from './facet-text.ts';

export interface FacetFileOptions extends TableOptions {
  facets: WantedFacets;
  /** Default: what the file declares, else a guess. */
  encoding?: string;
  onProgress?: OnProgress;
}

/** Reads a table, a gamelist or a DAT, told apart by their contents. */
export async function readFacetFile(path: string, options: FacetFileOptions): Promise<FacetData> {
  const file = openFacetText(path, options.encoding, options.onProgress);
  const rows = new FacetRows(options.facets);
  if (file.reading.doubt) rows.warn(file.reading.doubt);
  if (/^\s*<[?!a-z]/i.test(file.start)) {
    if ((await readGameXml(file, rows)) === 'dat') addMissingTags(rows);
  } else if (looksLikeClrmamepro(file.start)) {
    readClrmamepro(file, rows);
    addMissingTags(rows);
  } else {
    const format = foreignFormatOf(file.start);
    if (format !== undefined) throw foreignFormatError(format, path);
    await readFacetTable(file, rows, options);
  }
  const [firstGame] = rows.games();
  if (firstGame === undefined) rows.warn('The file names no game.');
  return rows.finish();
}

/** No-Intro's own DATs give regions and languages only in the names, and libretro's give only a game's first region. */
function addMissingTags(rows: FacetRows): void {
  const missing = rows.has('Language') ? ['Region'] : ['Region', 'Language'];
  if (rows.isAskedFor('Tag')) missing.push('Tag');
  for (const game of rows.games()) {
    rows.add(
      game,
      nameTags(game).filter(([facet]) => missing.includes(facet)),
    );
  }
}
