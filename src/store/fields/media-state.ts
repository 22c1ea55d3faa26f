// What the last reading of an index's media files came to. It is kept with the fields, and so is committed with them.
import fs from 'node:fs';
import { codeOf, unlessMissing } from '../../base/error.ts';
import { FieldsFile } from './fields-file.ts';
import { fieldsFile } from './layout.ts';

export interface MediaState {
  /** The id of the scan whose files were read. */
  scan?: string;
  /** When a catalog's disk had last been scanned. A rescan that finds nothing keeps the id, and still asks for a reading. */
  checked?: number;
  /** How many files have a record. */
  files: number;
  /** How many were left unread because the disk was away. */
  unread: number;
  /** Stands for all of a catalog's fields. Its export names it. Absent if there are none. */
  digest?: string;
  /** The digest of the last export whose fields were taken in. */
  merged?: string;
  warnings: string[];
}

/** Undefined if no reading has been finished. */
export function readMediaState(folder: string): MediaState | 'damaged' | undefined {
  return stateIn(fieldsFile(folder));
}

/** With `media` turned off, a catalog's fields are hidden and not deleted, since its disk may never come back. */
function hiddenFile(folder: string): string {
  return `${fieldsFile(folder)}.off`;
}

export function readHiddenState(folder: string): MediaState | 'damaged' | undefined {
  return stateIn(hiddenFile(folder));
}

export function hideFields(folder: string): void {
  unlessMissing(() => fs.renameSync(fieldsFile(folder), hiddenFile(folder)));
}

export function unhideFields(folder: string): void {
  if (!fs.existsSync(fieldsFile(folder))) unlessMissing(() => fs.renameSync(hiddenFile(folder), fieldsFile(folder)));
}

function stateIn(path: string): MediaState | 'damaged' | undefined {
  try {
    const file = FieldsFile.open(path);
    file?.close();
    if (!file) return undefined;
    return { files: 0, unread: 0, warnings: [], ...file.directory.meta, scan: file.directory.scan };
  } catch (error) {
    if (codeOf(error) === 'damaged') return 'damaged';
    throw error;
  }
}
