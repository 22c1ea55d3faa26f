import { blockNames, DIR, encodeBlock, UNLISTED } from '../snapshot/block.ts';
import { fold, FOLDING } from '../snapshot/fold.ts';
import { CURRENT, FORMER, RowGroup } from './fields-file.ts';
import { FIELD_NAMES, type FieldRecord, tidyFields, tidyText } from './fields.ts';
import { cellOf, COLUMN_TYPES, type ColumnName, type GroupHead, type SectionName } from './layout.ts';
import { startsIn } from './row-paths.ts';

const COLUMNS = Object.keys(COLUMN_TYPES) as ColumnName[];
const FOLDED_COLUMNS: ColumnName[] = FIELD_NAMES.filter((name) => COLUMN_TYPES[name].startsWith('text'));
const FOLDER = DIR | UNLISTED;

/** Far below the 65,535 values that an id can tell apart, since one more path may bring thousands of folders. */
export const GROUP_ROWS = 8192;

/** Records in walk order as groups that are only in memory, so that they can be searched as the stored ones are. */
export function* groupsInMemory(root: string, records: FieldRecord[]): Generator<RowGroup> {
  let builder = new GroupBuilder(root);
  for (const [at, record] of records.entries()) {
    builder.add(record, true);
    if (builder.rows < GROUP_ROWS && at < records.length - 1) continue;
    const sections: Buffer[] = [];
    const head = builder.finish((bytes) => [
      sections.push(Buffer.from(new Uint8Array(bytes).buffer)) - 1,
      bytes.length,
    ]);
    if (head) yield new RowGroup({ directory: { root, folding: FOLDING }, section: (nth) => sections[nth]! }, head);
    builder = new GroupBuilder(root);
  }
}

/** Collects the rows of one group, and turns them into its sections. */
export class GroupBuilder {
  readonly #root: string;
  readonly #names = [''];
  readonly #depths = [0];
  readonly #kinds = [FOLDER];
  readonly #records: { row: number; record: FieldRecord }[] = [];
  /** The names of the folders above the last record. */
  #folders: string[] = [];

  constructor(root: string) {
    this.#root = root;
  }

  get rows(): number {
    return this.#names.length;
  }

  add(record: FieldRecord, isCurrent: boolean): void {
    const folders = record.path.slice(this.#root.length).split('/');
    const name = folders.pop() ?? '';
    let shared = 0;
    while (shared < folders.length && folders[shared] === this.#folders[shared]) shared++;
    for (let at = shared; at < folders.length; at++) this.#addRow(folders[at]!, at + 1, FOLDER);
    this.#folders = folders;
    const fields = record.fields && tidyFields(record.fields);
    const broken = record.broken === undefined ? undefined : (tidyText(record.broken) ?? 'broken');
    // Records of one shape are read several times faster than copies made by spreading.
    const { path, size, mtime, mtimeNs, ctime, inode } = record;
    this.#records.push({ row: this.rows, record: { path, size, mtime, mtimeNs, ctime, inode, fields, broken } });
    this.#addRow(name, folders.length + 1, isCurrent ? CURRENT : FORMER);
  }

  /** `write` stores a section, and says where. Undefined if the group has no record. */
  finish(write: (bytes: Uint8Array) => [offset: number, length: number]): GroupHead | undefined {
    const first = this.#records[0]?.record.path;
    if (first === undefined) return undefined;
    const sections: GroupHead['sections'] = {};
    for (const [name, bytes] of this.#sections()) sections[name] = write(bytes);
    return { first, rows: this.rows, sections };
  }

  #addRow(name: string, depth: number, kind: number): void {
    this.#names.push(name);
    this.#depths.push(depth);
    this.#kinds.push(kind);
  }

  *#sections(): Generator<[SectionName, Uint8Array]> {
    const { bytes } = encodeBlock({ context: 0, names: this.#names, depths: this.#depths, kinds: this.#kinds });
    yield ['names', bytes];
    yield ['names.starts', new Uint8Array(startsIn(blockNames(bytes)).buffer)];
    for (const column of COLUMNS) {
      const { ids, values } = this.#dictionaryOf(column);
      if (values.length === 0) continue;
      yield [`${column}.ids`, new Uint8Array(ids.buffer)];
      if (COLUMN_TYPES[column] === 'number') {
        yield [`${column}.values`, new Uint8Array(new Float64Array(values as number[]).buffer)];
        continue;
      }
      const text = values.join('\0');
      yield [`${column}.values`, Buffer.from(text)];
      if (!FOLDED_COLUMNS.includes(column)) continue;
      const folded = Buffer.from(fold(text));
      yield [`${column}.folded`, folded];
      yield [`${column}.starts`, new Uint8Array(startsIn(folded).buffer)];
    }
  }

  #dictionaryOf(column: ColumnName): { ids: Uint16Array; values: (string | number)[] } {
    const ids = new Uint16Array(this.rows);
    const known = new Map<string | number, number>();
    for (const { row, record } of this.#records) {
      const cell = cellOf(record, column);
      if (cell === undefined) continue;
      const id = known.get(cell) ?? known.size + 1;
      known.set(cell, id);
      ids[row] = id;
    }
    return { ids, values: [...known.keys()] };
  }
}
