// An index's fields are kept by path, beside its scans and apart from them. A record tells which version of its file it
// describes, so the store may lag behind a scan, or serve an earlier one, and still gives no file another's fields.
import fs from 'node:fs';
import { comparePaths, isWithin } from '../../base/bytes.ts';
import { countLeading } from '../../base/count-leading.ts';
import { nameOf } from '../../base/entry-path.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { NetChanges, readChangeLog } from './changes.ts';
import { CURRENT, FieldsFile, FORMER, type RowGroup } from './fields-file.ts';
import { type FieldName, type FieldRecord, type Fields, type FileStamp, isSameVersion } from './fields.ts';
import { changesFile, fieldsFile, fieldsOf } from './layout.ts';
import { StampIndex } from './stamp-index.ts';

const CACHED_GROUPS = 3;

/** Differs whenever the fields may have changed. Undefined if the index in this folder has none. */
export function fieldsStamp(folder: string): string | undefined {
  const stats = [fieldsFile(folder), changesFile(folder)].map((file) => fs.statSync(file, { throwIfNoEntry: false }));
  if (!stats.some(Boolean)) return undefined;
  return stats.map((each) => each && `${each.ino},${each.size},${each.mtimeMs}`).join(' ');
}

/** The fields of the index in this folder, or undefined if it has none. Throws `damaged` or `newer-format`. */
export function openFields(folder: string): FieldStore | undefined {
  // The log is read first. If the file is replaced in between, the new one already holds these changes.
  const log = readChangeLog(folder);
  const file = FieldsFile.open(fieldsFile(folder));
  const changes = log?.base === (file?.directory.id ?? '') ? log.changes : undefined;
  return file || changes ? new FieldStore(file, new NetChanges(changes ?? [])) : undefined;
}

/** The fields as they were when the store was opened. Any method may throw `damaged`. */
export class FieldStore {
  readonly file: FieldsFile | undefined;
  readonly changes: NetChanges;
  readonly #groups = new LruCache<number, RowGroup>(CACHED_GROUPS);
  #stamps: StampIndex | undefined;
  /** Where the last path was found. Callers mostly go in walk order, so the next is just after it. */
  #last: { group: RowGroup; row: number } | undefined;

  constructor(file: FieldsFile | undefined, changes: NetChanges) {
    this.file = file;
    this.changes = changes;
  }

  /** The id of the scan that the last full write covered. */
  get scan(): string | undefined {
    return this.file?.directory.scan;
  }

  /** What the writer was given to keep. */
  get meta(): Record<string, unknown> {
    return this.file?.directory.meta ?? {};
  }

  get changeCount(): number {
    return this.changes.count;
  }

  /** The current record of a path. With a stamp, the record of that version, even if only an earlier scan has it. */
  get(path: string, stamp?: FileStamp): FieldRecord | undefined {
    const changed = this.changes.put.get(path);
    if (changed && (!stamp || isSameVersion(changed, stamp))) return changed;
    if (!stamp && this.changes.hides(path)) return undefined;
    const place = this.locate(path, stamp);
    return place?.group.record(place.row);
  }

  /** As `get`, but quicker: it gives only these fields of the current record, and does not read the other columns. */
  someFields(path: string, names: readonly FieldName[]): Fields | undefined {
    const changed = this.changes.put.get(path);
    if (changed) return changed.fields ?? {};
    const place = this.changes.hides(path) ? undefined : this.locate(path);
    return place && (fieldsOf((name) => place.group.cell(name, place.row), names) ?? {});
  }

  /** As `get`, but gives the row, and takes no notice of the changes. */
  locate(path: string, stamp?: FileStamp): { group: RowGroup; row: number } | undefined {
    const start = this.#seek(path);
    if (!start) return undefined;
    const { group } = start;
    for (let { row } = start; group.paths[row] === path; row++) {
      const kind = group.shape.kinds[row];
      const isWanted = stamp
        ? (kind === CURRENT || kind === FORMER) && isSameVersion(group.stamp(row), stamp)
        : kind === CURRENT;
      if (!isWanted) continue;
      this.#last = { group, row };
      return this.#last;
    }
    return undefined;
  }

  /** A record of this file under another path: one with the same size and time, and the same inode number or name. */
  findMoved(file: FileStamp & { path: string }): FieldRecord | undefined {
    if (file.size === undefined || file.mtime === undefined) return undefined;
    this.#stamps ??= new StampIndex(this.file, this.changes.everPut);
    for (const candidate of this.#stamps.candidates(file)) {
      const record = 'path' in candidate ? candidate : this.#group(candidate.group).record(candidate.row);
      const isSameInode = file.inode !== undefined && record.inode === file.inode;
      if (isSameVersion(record, file) && (isSameInode || nameOf(record.path) === nameOf(file.path))) return record;
    }
    return undefined;
  }

  /** The current records in walk order: all, or those at and below a path. */
  *records(under = ''): Generator<FieldRecord> {
    for (const { record, isCurrent } of this.versions(under)) if (isCurrent) yield record();
  }

  /** As `records`, with the former versions too. */
  *versions(under = ''): Generator<{ path: string; isCurrent: boolean; record: () => FieldRecord }> {
    const isWanted = (path: string): boolean => under === '' || isWithin(path, under);
    const changed = [...this.changes.put.values()].filter(({ path }) => isWanted(path));
    // The next in walk order is last, where it is quick to take off.
    changed.sort((a, b) => comparePaths(b.path, a.path));
    function* changedUpTo(path?: string): ReturnType<FieldStore['versions']> {
      for (let next = changed.at(-1); next; next = changed.at(-1)) {
        if (path !== undefined && comparePaths(next.path, path) > 0) return;
        const record = next;
        changed.pop();
        yield { path: record.path, isCurrent: true, record: () => record };
      }
    }
    const groups = this.file?.directory.groups ?? [];
    for (let at = Math.max(0, this.#groupOf(under)); at < groups.length; at++) {
      const { first } = groups[at]!;
      if (!isWanted(first) && comparePaths(first, under) > 0) break;
      const group = this.#group(at);
      for (const [row, path] of group.paths.entries()) {
        const kind = group.shape.kinds[row];
        if ((kind !== CURRENT && kind !== FORMER) || !isWanted(path)) continue;
        if (changed.length > 0) yield* changedUpTo(path);
        yield { path, isCurrent: kind === CURRENT && !this.changes.hides(path), record: () => group.record(row) };
      }
    }
    yield* changedUpTo();
  }

  close(): void {
    this.file?.close();
  }

  /** The first row that could have this path. */
  #seek(path: string): { group: RowGroup; row: number } | undefined {
    const last = this.#last;
    if (last && last.group.paths[last.row + 1] === path && last.group.paths[last.row] !== path) {
      if (last.group.shape.kinds[last.row + 1] === CURRENT) return { group: last.group, row: last.row + 1 };
    }
    const at = this.#groupOf(path);
    if (at < 0) return undefined;
    const group = this.#group(at);
    return { group, row: countLeading(group.paths, (each) => comparePaths(each, path) < 0) };
  }

  #groupOf(path: string): number {
    return countLeading(this.file?.directory.groups ?? [], ({ first }) => comparePaths(first, path) <= 0) - 1;
  }

  #group(at: number): RowGroup {
    const group = this.#groups.get(at) ?? this.file!.group(at);
    this.#groups.set(at, group);
    return group;
  }
}
