import { toBytes } from '../../base/bytes.ts';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { fold } from '../../store/snapshot/fold.ts';
import type { FoundEntry } from '../query.ts';
import { BUILT_IN_FIELDS, type BuiltInField, type Value, valuesOf } from '../where/field-kinds.ts';
import { unknownField } from '../where/parse.ts';

export interface SortKey {
  field: BuiltInField | 'name' | 'path';
  descending: boolean;
}

/** What an entry is sorted by: a value for each key, or undefined where it has none. */
export type SortValues = (Value | undefined)[];

const SORT_FIELDS = ['name', 'path', ...BUILT_IN_FIELDS] as const;

/** What other tools call a field. */
const OTHER_NAMES: Record<string, string> = { mtime: 'modified', time: 'modified', date: 'modified' };

/** Reads `size-` or `artist,year,track`. `source` is what an error calls the text. */
export function parseSort(text: string, source: string): SortKey[] {
  return Array.from(text.matchAll(/[^\s,]+/g), ({ 0: word, index }) => {
    const name = word.replace(/[-+]$/, '').toLowerCase();
    const field = SORT_FIELDS.find((each) => each === (OTHER_NAMES[name] ?? name));
    if (field) return { field, descending: word.endsWith('-') };
    const { message, remedy } = unknownField(name, SORT_FIELDS);
    throw new AlcoveError('bad-input', message, {
      remedy: name.startsWith('-') ? `To sort downward, put the dash last: ${name.slice(1)}-` : remedy,
      position: { file: source, line: 1, column: index + 1, length: word.length, excerpt: text },
    });
  });
}

/** Text is sorted without case and accents, and a path by its bytes, with a folder just before its contents. */
export function sortValuesOf(entry: FoundEntry, keys: readonly SortKey[]): SortValues {
  return keys.map(({ field }) => {
    if (field === 'path') return toBytes(entry.path.replaceAll('/', '\0')).toString('latin1');
    const [value] = field === 'name' ? [nameOf(entry.path)] : valuesOf(entry, field);
    return typeof value === 'string' ? fold(value) : value;
  });
}

/** What lacks a value comes last in either direction. */
export function compareSortValues(a: SortValues, b: SortValues, keys: readonly SortKey[]): number {
  for (let at = 0; at < keys.length; at++) {
    const x = a[at];
    const y = b[at];
    if (x === y) continue;
    if (x === undefined) return 1;
    if (y === undefined) return -1;
    const upward = x < y ? -1 : 1;
    return keys[at]!.descending ? -upward : upward;
  }
  return 0;
}

/** ASCII text that sorts as `compareSortValues` does. Hex digits lie between `!` and `~`, which end a value. */
export function sortableText(values: SortValues, keys: readonly SortKey[]): string {
  const texts = keys.map(({ descending }, at) => {
    const value = values[at];
    if (value === undefined) return '1';
    const bytes = typeof value === 'number' ? sortableNumber(value) : Buffer.from(value, 'utf16le').swap16();
    return descending ? `0${inverted(bytes).toString('hex')}~` : `0${bytes.toString('hex')}!`;
  });
  return texts.join('');
}

/** A double's bytes sort as it does once the sign bit is turned over, and for a negative one all the bits. */
function sortableNumber(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeDoubleBE(value);
  if (value < 0) return inverted(bytes);
  bytes[0]! |= 0x80;
  return bytes;
}

function inverted(bytes: Buffer): Buffer {
  for (let at = 0; at < bytes.length; at++) bytes[at]! ^= 0xff;
  return bytes;
}
