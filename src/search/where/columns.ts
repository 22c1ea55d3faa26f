// Tests conditions on the columns of stored fields: once for each distinct value, and then by number for each row.
import { countLeading } from '../../base/count-leading.ts';
import type { RowGroup } from '../../store/fields/fields-file.ts';
import type { FieldName } from '../../store/fields/fields.ts';
import { BETWEEN_VALUES } from '../../store/fields/layout.ts';
import { type Choice, fits } from './choices.ts';
import { FIELD_KINDS } from './field-kinds.ts';
import type { Condition } from './parse.ts';

/** A condition that a file's own fields settle. */
export type ColumnCondition = Condition & { field: FieldName };

/** The rows for which all the conditions hold, in order. They may include folders, which have no values. */
export function rowsMeeting(group: RowGroup, conditions: readonly ColumnCondition[]): number[] {
  // Undefined stands for all rows.
  let rows: number[] | undefined;
  for (const { field, choices, negated } of conditions) {
    const fitting = fittingIds(group, field, choices);
    const ids = fitting && group.ids(field);
    if (ids) rows = rowsWith(ids, fitting, negated ? 0 : 1, rows);
    else if (!negated) return [];
    if (rows?.length === 0) break;
  }
  return rows ?? Array.from({ length: group.head.rows }, (_, row) => row);
}

function rowsWith(ids: Uint16Array, fitting: Uint8Array, wanted: number, among: number[] | undefined): number[] {
  if (among) return among.filter((row) => fitting[ids[row]!] === wanted);
  const rows: number[] = [];
  for (let row = 0; row < ids.length; row++) if (fitting[ids[row]!] === wanted) rows.push(row);
  return rows;
}

/** 1 at the id of each value that fits a choice. Undefined if none does. */
function fittingIds(group: RowGroup, field: FieldName, choices: Choice[]): Uint8Array | undefined {
  const fitting = new Uint8Array(group.head.rows + 1);
  if (choices.some(({ is }) => is === 'any')) return fitting.fill(1, 1);
  if (FIELD_KINDS[field] === 'text') {
    const folded = group.folded(field);
    for (const choice of choices) markText(group, field, folded, choice, fitting);
  } else {
    const values = group.values(field);
    for (const choice of choices) {
      for (let at = 0; at < values.length; at++) if (fits(choice, values[at]!)) fitting[at + 1] = 1;
    }
  }
  return fitting.includes(1) ? fitting : undefined;
}

/** Looks for the text in the whole dictionary at once, on bytes, so that no string is made of a value. */
function markText(group: RowGroup, field: FieldName, folded: Buffer, choice: Choice, fitting: Uint8Array): void {
  if (!('text' in choice)) return;
  // No stored value has a control character, or half of a surrogate pair.
  if (choice.text.includes('\0') || choice.text.includes(BETWEEN_VALUES) || !choice.text.isWellFormed()) return;
  const wanted = Buffer.from(choice.text);
  let found = folded.indexOf(wanted);
  if (found < 0) return;
  const starts = group.foldedStarts(field, folded);
  while (found >= 0) {
    const offset = found;
    const id = countLeading(starts, (start) => start <= offset);
    const isFit = choice.is === 'contains' || (isEdge(folded[offset - 1]) && isEdge(folded[offset + wanted.length]));
    if (isFit) fitting[id] = 1;
    const next = isFit ? starts[id]! : offset + 1;
    found = next > folded.length ? -1 : folded.indexOf(wanted, next);
  }
}

function isEdge(byte: number | undefined): boolean {
  return byte === undefined || byte === 0 || byte === BETWEEN_VALUES.charCodeAt(0);
}
