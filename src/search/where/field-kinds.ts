// The fields that a condition or a sort can name, apart from facets.
import { nameOf } from '../../base/entry-path.ts';
import { FIELD_TYPES, type FieldName } from '../../store/fields/fields.ts';
import type { FoundEntry } from '../query.ts';

/** How a field's values are written in a condition. */
export type FieldKind = 'text' | 'ext' | 'hash' | 'count' | 'size' | 'duration' | 'bitrate' | 'time' | 'date';

export const FIELD_KINDS = {
  size: 'size',
  modified: 'time',
  ext: 'ext',
  hash: 'hash',
  title: 'text',
  artist: 'text',
  albumartist: 'text',
  album: 'text',
  genre: 'text',
  year: 'count',
  track: 'count',
  disc: 'count',
  duration: 'duration',
  bitrate: 'bitrate',
  taken: 'date',
  camera: 'text',
  width: 'count',
  height: 'count',
} as const satisfies Record<FieldName | 'size' | 'modified' | 'ext' | 'hash', FieldKind>;

export type BuiltInField = keyof typeof FIELD_KINDS;
export type Value = string | number;

export const BUILT_IN_FIELDS = Object.keys(FIELD_KINDS) as BuiltInField[];

export function isBuiltIn(field: string): field is BuiltInField {
  return Object.hasOwn(FIELD_KINDS, field);
}

/** Whether the field comes from a file's tags, and so only from an index that has `media`. */
export function isMediaField(field: string): field is FieldName {
  return Object.hasOwn(FIELD_TYPES, field);
}

/** Whether a catalog keeps the field among an entry's details. For a database, it is looked up on the disk. */
export function isDetail(field: string): boolean {
  return field === 'size' || field === 'modified' || field === 'hash';
}

/** The form in which the names of fields are compared: the facet `Release Year` is `releaseyear` or `release-year`. */
export function fieldKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** An entry's values of a field: none, one or several. `modified` is in milliseconds since 1970. */
export function valuesOf(entry: FoundEntry, field: BuiltInField): readonly Value[] {
  const value = valueOf(entry, field);
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

function valueOf(entry: FoundEntry, field: BuiltInField): Value | string[] | undefined {
  switch (field) {
    case 'size':
      return entry.type === 'dir' ? undefined : entry.size;
    case 'modified':
      return entry.mtime === undefined ? undefined : entry.mtime * 1000;
    case 'ext':
      return entry.type === 'dir' ? undefined : /.\.([^.]+)$/s.exec(nameOf(entry.path))?.[1];
    case 'hash':
      return entry.hash;
    default:
      return entry.fields?.[field];
  }
}
