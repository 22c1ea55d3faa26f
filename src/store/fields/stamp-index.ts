import { compactStamp } from '../../base/change-stamp.ts';
import { countLeading } from '../../base/count-leading.ts';
import { groupBy } from '../../base/group-by.ts';
import type { FieldsFile } from './fields-file.ts';
import type { FieldRecord, FileStamp } from './fields.ts';

/** A key is a hash times this, plus the number of a row. That fits the 53 bits of a number. */
const ROW_LIMIT = 2 ** 28;

/** Finds the records that may have a size and time. It takes eight bytes a row, where a Map would take ten times that. */
export class StampIndex {
  readonly #keys: Float64Array;
  /** The number of each group's first row. */
  readonly #starts: number[] = [];
  readonly #changed: Map<number, FieldRecord[]>;

  constructor(file: FieldsFile | undefined, changed: FieldRecord[]) {
    const heads = file?.directory.groups ?? [];
    const keys = new Float64Array(heads.reduce((sum, { rows }) => sum + rows, 0));
    let count = 0;
    let start = 0;
    for (const [at, { rows }] of heads.entries()) {
      const group = file!.group(at);
      this.#starts.push(start);
      for (let row = 0; row < rows; row++) {
        const stamp = group.stamp(row);
        if (stamp.size !== undefined) keys[count++] = hashOf(stamp) * ROW_LIMIT + start + row;
      }
      start += rows;
    }
    this.#keys = keys.subarray(0, count).sort();
    this.#changed = groupBy(changed, hashOf);
  }

  /** They may have another stamp with the same hash, so the caller compares. */
  *candidates(stamp: FileStamp): Generator<FieldRecord | { group: number; row: number }> {
    const hash = hashOf(stamp);
    yield* this.#changed.get(hash) ?? [];
    const lowest = hash * ROW_LIMIT;
    for (const key of this.#keys.subarray(countLeading(this.#keys, (each) => each < lowest))) {
      const number = key - lowest;
      if (number >= ROW_LIMIT) return;
      const group = countLeading(this.#starts, (start) => start <= number) - 1;
      yield { group, row: number - this.#starts[group]! };
    }
  }
}

/** 25 bits. */
function hashOf({ size = 0, mtime = 0, mtimeNs = 0 }: FileStamp): number {
  return compactStamp(size, mtime, mtimeNs, 0, 0) >>> 7;
}
