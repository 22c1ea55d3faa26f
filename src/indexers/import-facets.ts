import type { OnProgress } from '../base/progress.ts';
import { readFacetFile } from '../formats/facets/facet-file.ts';
import { type FacetData, FacetRows } from '../formats/facets/facet-rows.ts';
import { nameTags } from '../formats/facets/name-tags.ts';
import { type ImportHead, stageImport } from '../store/facets/imports.ts';
import { gameNamesIn } from './games/list-games.ts';

/** A FacetImport's spec. It has `file` or `namesIn`. */
export interface ImportRules {
  collection: string;
  file?: string;
  namesIn?: string;
  key?: string;
  encoding?: string;
  facets?: string[];
}

export interface ImportOrder {
  rules: ImportRules;
  head: Pick<ImportHead, 'name' | 'collection' | 'specHash' | 'stamp' | 'readerVersion'>;
  output: string;
}

/** Reads an import's source, and writes its records to `output`, ready to be committed. */
export async function importFacets({ rules, head, output }: ImportOrder, onProgress: OnProgress): Promise<void> {
  const { table, bare, folders, otherNames, rows, facets, warnings } = await read(rules, onProgress);
  const body = { ...table.pack(), bare, folders, otherNames };
  stageImport(output, { ...head, rows, facets, warnings, records: table.size }, body);
}

async function read({ file, namesIn, key, encoding, facets }: ImportRules, onProgress: OnProgress): Promise<FacetData> {
  if (file !== undefined) return readFacetFile(file, { key, encoding, facets: facets ?? 'suited', onProgress });
  const rows = new FacetRows(facets ?? 'all');
  for (const name of await gameNamesIn(namesIn!, onProgress)) rows.add(name, nameTags(name));
  return rows.finish();
}
