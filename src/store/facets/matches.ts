// How many of an import's rows match a file. Only a view knows the files, so it leaves the count in the runtime folder.
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import { codeOf } from '../../base/error.ts';
import type { Places } from '../../base/places.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import { readJsonFile, writeJsonFile } from '../json-file.ts';
import type { ImportHead } from './imports.ts';

const FORMAT = 1;

export interface Matches {
  source: string;
  matched: number;
  /** A row that matches nothing. */
  example?: string;
}

function fileOf(places: Places, { name }: ImportHead): string {
  return join(runtimeFolder(places), `matches-${digest(name)}.json`);
}

export function noteMatches(places: Places, head: ImportHead, matches: Matches): void {
  writeJsonFile(fileOf(places, head), FORMAT, { of: digest(head), ...matches });
}

/** Undefined until a view has seen the import as it is now. */
export function readMatches(places: Places, head: ImportHead): Matches | undefined {
  try {
    const noted = readJsonFile<Matches & { of: string }>(fileOf(places, head), FORMAT);
    return noted?.of === digest(head) ? noted : undefined;
  } catch (error) {
    if (codeOf(error) === 'damaged') return undefined;
    throw error;
  }
}
