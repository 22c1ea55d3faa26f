// The file of an index's fields, which docs/formats.md describes. Its rows are in groups, and each group keeps each
// column as a dictionary of distinct values with a number for each row. So a condition reads only the columns that it
// names, and is tested once for each distinct value.
import { join } from 'node:path';
import { FIELD_NAMES, FIELD_TYPES, type FieldName, type FieldRecord, type Fields } from './fields.ts';

export const FORMAT = 1;

/** The file starts with this, and then its format as four bytes. */
export const MAGIC = 'ALCOVEFL';
export const HEADER_BYTES = MAGIC.length + 4;
export const CRC_BYTES = 4;

/** Parts the values of a field that has several. No value holds it, since `tidyText` removes control characters. */
export const BETWEEN_VALUES = '\x1f';

const RECORD_COLUMNS = {
  size: 'number',
  mtime: 'number',
  mtimeNs: 'number',
  ctime: 'number',
  inode: 'number',
  longInode: 'text',
  broken: 'text',
} as const;

const RECORD_COLUMN_NAMES = Object.keys(RECORD_COLUMNS) as ColumnName[];

export const COLUMN_TYPES = { ...RECORD_COLUMNS, ...FIELD_TYPES };
export type ColumnName = keyof typeof COLUMN_TYPES;
export type Cell = string | number | undefined;

/** `folded` is the dictionary of a text field again, without case and accents. `starts` are offsets in it, or in `names`. */
export type SectionName = 'names' | 'names.starts' | `${ColumnName}.${'ids' | 'values' | 'folded' | 'starts'}`;

export interface GroupHead {
  /** The path of the first record. All the versions of a path are in one group. */
  first: string;
  /** How many rows it has, with those that are only the folders above its files. */
  rows: number;
  /** Where each section starts, and its length with the CRC. A column with no value has none. */
  sections: Partial<Record<SectionName, [offset: number, length: number]>>;
}

export interface Directory {
  /** Random. The log of changes names the file that it belongs to by this. */
  id: string;
  /** The scan whose files the current records are. */
  scan?: string;
  meta: Record<string, unknown>;
  /** `/` in a database, and empty in a catalog. */
  root: string;
  folding: number;
  groups: GroupHead[];
}

const FIELDS_NAME = 'fields';
const CHANGES_NAME = 'fields.changes';

/** Whether a name in an index's folder is that of its fields, or of their log. */
export function isFieldsName(name: string): boolean {
  return name === FIELDS_NAME || name === CHANGES_NAME;
}

export function fieldsFile(folder: string): string {
  return join(folder, FIELDS_NAME);
}

export function changesFile(folder: string): string {
  return join(folder, CHANGES_NAME);
}

export function cellOf(record: FieldRecord, column: ColumnName): Cell {
  const { inode } = record;
  switch (column) {
    case 'inode':
      return typeof inode === 'number' ? inode : undefined;
    case 'longInode':
      return typeof inode === 'string' ? inode : undefined;
    case 'size':
    case 'mtime':
    case 'mtimeNs':
    case 'ctime':
    case 'broken':
      return record[column];
    default: {
      const value = record.fields?.[column];
      return Array.isArray(value) ? value.join(BETWEEN_VALUES) : value;
    }
  }
}

/** The reverse of `cellOf`. */
export function recordOf(path: string, cellIn: (column: ColumnName) => Cell): FieldRecord {
  const record: { path: string } & Record<string, unknown> = { path };
  for (const column of RECORD_COLUMN_NAMES) {
    const cell = cellIn(column);
    if (cell !== undefined) record[column === 'longInode' ? 'inode' : column] = cell;
  }
  const fields = fieldsOf(cellIn);
  if (fields) record.fields = fields;
  return record;
}

export function fieldsOf(
  cellIn: (column: ColumnName) => Cell,
  names: readonly FieldName[] = FIELD_NAMES,
): Fields | undefined {
  let fields: Partial<Record<FieldName, unknown>> | undefined;
  for (const name of names) {
    const cell = cellIn(name);
    if (cell === undefined) continue;
    fields ??= {};
    fields[name] = FIELD_TYPES[name] === 'texts' ? String(cell).split(BETWEEN_VALUES) : cell;
  }
  return fields as Fields | undefined;
}
