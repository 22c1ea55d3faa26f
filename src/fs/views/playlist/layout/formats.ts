// The fields of a layout, and the ways to write each: what follows the colon in `{taken:year}`.
import type { Value } from '../../../../search/where/field-kinds.ts';
import { FIELD_NAMES } from '../../../../store/fields/fields.ts';

export type Format = (value: Value) => string;

/** The tags, and what is known of any file. `name` has no extension, and `list` is the list that names the file. */
export const LAYOUT_FIELDS: string[] = [...FIELD_NAMES, 'name', 'ext', 'folder', 'list', 'modified'];

function padded(width: number): Format {
  return (value) => String(value).padStart(width, '0');
}

/** A part of a time that is written as `2019-07-14T10:22:33`. */
function part(start: number, end: number): Format {
  return (value) => String(value).slice(start, end);
}

/** `É` is under E, and all that starts with a digit or has no letter is under `#`. */
function initial(value: Value): string {
  const letter = /^[^\p{L}\p{N}]*(\p{L})/u.exec(String(value))?.[1];
  return letter?.normalize('NFD').replace(/\p{M}/gu, '').normalize().toUpperCase() ?? '#';
}

function decade(value: Value): string {
  const year = /^\d{3}(?=\d)/.exec(String(value));
  return year ? `${year[0]}0s` : '';
}

function minutesAndSeconds(value: Value): string {
  const seconds = Math.round(Number(value));
  return Number.isNaN(seconds) ? String(value) : `${Math.floor(seconds / 60)}m${padded(2)(seconds % 60)}s`;
}

function kilobits(value: Value): string {
  return String(typeof value === 'number' ? Math.round(value / 1000) : value);
}

const TEXT_FORMATS: Record<string, Format> = { initial, first: String };
const NUMBER_FORMATS: Record<string, Format> = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [n, padded(n)]));
const DATE_FORMATS: Record<string, Format> = {
  year: part(0, 4),
  month: part(5, 7),
  day: part(8, 10),
  date: part(0, 10),
  time: (value) => part(11, 19)(value).replaceAll(':', '.'),
  decade,
};

function formatsOf(field: string): Record<string, Format> {
  if (field === 'taken' || field === 'modified') return DATE_FORMATS;
  if (field === 'year') return { decade };
  if (['track', 'disc', 'width', 'height'].includes(field)) return NUMBER_FORMATS;
  return LAYOUT_FIELDS.includes(field) ? TEXT_FORMATS : { ...TEXT_FORMATS, ...NUMBER_FORMATS, decade };
}

/** How a field is written when the template does not say. */
const USUAL_FORMATS = new Map<string, Format>([
  ['track', padded(2)],
  ['taken', part(0, 10)],
  ['modified', part(0, 10)],
  ['duration', minutesAndSeconds],
  ['bitrate', kilobits],
  ['ext', (value) => String(value).toLowerCase()],
]);

/** Undefined if the field has no such format. */
export function formatNamed(field: string, name: string | undefined): Format | undefined {
  if (name === undefined) return USUAL_FORMATS.get(field) ?? String;
  const formats = formatsOf(field);
  return Object.hasOwn(formats, name) ? formats[name] : undefined;
}

export function formatNamesOf(field: string): string[] {
  return Object.keys(formatsOf(field));
}
