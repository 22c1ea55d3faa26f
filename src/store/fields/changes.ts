// A few changed files must not cost a rewrite of all the fields. So changes are appended to a log, which readers lay
// over the file of fields. A line is a CRC and JSON, and the first names the file that the log belongs to.
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { writeAtomic } from '../../base/atomic-write.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { checkFormat } from '../json-file.ts';
import { FieldsFile } from './fields-file.ts';
import { type FieldRecord, tidyFields } from './fields.ts';
import { changesFile, fieldsFile, FORMAT } from './layout.ts';

/** It is made whole or not at all. Removals come first. */
export interface FieldChange {
  /** Files, or folders with all that is below them. */
  remove?: string[];
  put?: FieldRecord[];
}

export interface ChangeLog {
  /** The id of the file of fields, or empty if there was none. */
  base: string;
  changes: FieldChange[];
}

const CRC_DIGITS = 8;
const NEWLINE = 10;

/** Records a change durably. The caller sees to it that an index's fields have one writer at a time. */
export function changeFields(folder: string, { remove, put }: FieldChange): void {
  if (!remove?.length && !put?.length) return;
  const file = FieldsFile.open(fieldsFile(folder));
  const base = file?.directory.id ?? '';
  file?.close();
  const tidy = put?.map((record) => ({ ...record, fields: record.fields && tidyFields(record.fields) }));
  const line = lineOf({ remove, put: tidy });
  const path = changesFile(folder);
  const { lines, length } = readLines(path);
  if (baseOf(path, lines[0]) !== base) return writeAtomic(path, lineOf({ format: FORMAT, base }) + line);
  const fd = fs.openSync(path, 'a');
  try {
    // This cuts off what a crash has left of a line.
    fs.ftruncateSync(fd, length);
    fs.writeFileSync(fd, line);
    fs.fdatasyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Throws `damaged` or `newer-format`. */
export function readChangeLog(folder: string): ChangeLog | undefined {
  const path = changesFile(folder);
  const [header, ...lines] = readLines(path).lines;
  const base = baseOf(path, header);
  if (base === undefined) return undefined;
  return { base, changes: lines.map((line) => JSON.parse(line.toString()) as FieldChange) };
}

function baseOf(path: string, header: Buffer | undefined): string | undefined {
  if (!header) return undefined;
  const { format, base } = JSON.parse(header.toString()) as { format: number; base: string };
  checkFormat(path, format, FORMAT);
  return base;
}

function lineOf(data: object): string {
  const json = JSON.stringify(data);
  return `${crcOf(json)} ${json}\n`;
}

function crcOf(json: string | Buffer): string {
  return crc32(json).toString(16).padStart(CRC_DIGITS, '0');
}

/** The JSON of the sound lines, and where they end. Only the last line can be unfinished; a fault in another is damage. */
function readLines(path: string): { lines: Buffer[]; length: number } {
  const bytes = unlessMissing(() => fs.readFileSync(path)) ?? Buffer.alloc(0);
  const lines: Buffer[] = [];
  let start = 0;
  for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
    const json = bytes.subarray(start + CRC_DIGITS + 1, end);
    if (bytes.toString('latin1', start, start + CRC_DIGITS) !== crcOf(json)) {
      if (end === bytes.length - 1) break;
      throw new AlcoveError('damaged', `${path} is damaged`);
    }
    lines.push(json);
    start = end + 1;
  }
  return { lines, length: start };
}

/** What a series of changes comes to. */
export class NetChanges {
  /** How many paths the changes name. */
  readonly count: number = 0;
  /** The records that are in force, by path. */
  readonly put = new Map<string, FieldRecord>();
  /** Every record that was put, even if it was later removed: the file may turn up elsewhere. */
  readonly everPut: FieldRecord[];
  /** For each removed path, the number of the last change that removed it. */
  readonly #removed = new Map<string, number>();

  constructor(changes: FieldChange[]) {
    for (const [at, { remove = [], put = [] }] of changes.entries()) {
      for (const path of remove) this.#removed.set(path, at);
      this.count += remove.length + put.length;
    }
    for (const [at, { put = [] }] of changes.entries()) {
      for (const record of put) if (!this.#isRemovedAfter(record.path, at)) this.put.set(record.path, record);
    }
    this.everPut = changes.flatMap(({ put }) => put ?? []);
  }

  /** Whether what the file of fields says of a path is out of date. */
  hides(path: string): boolean {
    return this.put.has(path) || this.#isRemovedAfter(path, -1);
  }

  #isRemovedAfter(path: string, change: number): boolean {
    if (this.#removed.size === 0) return false;
    for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1)) {
      if ((this.#removed.get(path.slice(0, end)) ?? -1) > change) return true;
    }
    return false;
  }
}
