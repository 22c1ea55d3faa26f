import { createHash } from 'node:crypto';
import { comparePaths } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { checkFormat } from '../../store/json-file.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { fileLines } from '../text-file.ts';
import { type ExportedEntry, parseEntry } from './entry-line.ts';
import { EXPORT_FORMAT, type ExportedScan, parseHeader, SIGNATURE } from './header.ts';

// These allow for other spacing and key order, so that a reformatted export is recognised, and reported as altered.
const HEADER = /^\{(.*,)?\s*"alcove"\s*:\s*"catalog"/;
const TRAILER = /^\{(?!"path")(.*,)?\s*"end"\s*:\s*true/;
const CONFLICT = /^(<{7}|={7}|>{7}|\|{7})/;

/**
 * One reading of an export. Throws `not-export` for any other file, `newer-format`, and `bad-input` for an export that
 * is cut off, conflict-marked or malformed. Nothing that it has given can be trusted until `batches` has ended.
 */
export class ExportReader {
  /** Known once the first batch has been given. */
  scan!: ExportedScan;
  /** Known at the end: the lines are not those that were written, though each may be well-formed. */
  altered = false;
  readonly #file: string;
  #line = 0;
  /** The latest entry, and the folders and archives above it. */
  readonly #ancestors: Entry[] = [];

  constructor(file: string) {
    this.#file = file;
  }

  /** The entries in walk order. Without `parse` the batches are empty, and it only checks that the file is whole. */
  *batches(parse: boolean): Generator<ExportedEntry[]> {
    const sum = createHash('sha256');
    let trailer: Record<string, unknown> | undefined;
    let unfinished = false;
    let count = 0;
    for (const lines of fileLines(this.#file)) {
      const hashedLines: string[] = [];
      const batch: Entry[] = [];
      for (const raw of lines) {
        this.#line++;
        const line = raw.trim();
        if (line === '') continue;
        if (unfinished) throw this.#error('has a line that is not JSON', this.#line - 1);
        if (line[0] !== '{' && CONFLICT.test(line)) throw this.#conflictError(lines);
        if (trailer) throw this.#error('goes on after its last line');
        if (!this.scan) this.scan = this.#parseHeader(line);
        // An unfinished line means a cut if it is the last, and damage if another follows.
        else if (!line.endsWith('}')) unfinished = true;
        else if (TRAILER.test(line)) trailer = this.#parseJson(line);
        else if (parse) batch.push(this.#parseEntry(line));
        if (!trailer) hashedLines.push(line);
      }
      if (hashedLines.length > 0) sum.update(hashedLines.join('\n')).update('\n');
      count += hashedLines.length;
      if (this.scan) yield batch;
    }
    if (!trailer) throw this.#error(this.scan ? 'is cut off' : 'is empty');
    if (count < 2) throw this.#error('has no entries');
    this.altered = trailer.lines !== count || trailer.sha256 !== sum.digest('hex');
  }

  #parseHeader(line: string): ExportedScan {
    if (!HEADER.test(line) && !SIGNATURE.startsWith(line)) throw this.#notExportError(line);
    if (!line.endsWith('}')) throw this.#error('is cut off');
    const fields = this.#parseJson(line);
    if (typeof fields.format !== 'number') throw this.#error('does not give its format');
    checkFormat(this.#file, fields.format, EXPORT_FORMAT);
    const scan = parseHeader(fields);
    if (typeof scan === 'string') throw this.#error(`has a bad first line: ${scan}`);
    return scan;
  }

  #parseEntry(line: string): Entry {
    const entry = parseEntry(this.#parseJson(line));
    if (typeof entry === 'string') throw this.#error(`has a bad entry: ${entry}`);
    const previous = this.#ancestors.at(-1);
    if (previous) this.#checkPosition(entry, previous);
    else if (entry.path !== '' || entry.type !== 'dir' || entry.member) throw this.#error('lacks its top folder');
    this.#ancestors.push(entry);
    return entry;
  }

  #checkPosition(entry: Entry, previous: Entry): void {
    if (comparePaths(previous.path, entry.path) >= 0) throw this.#error('has an entry twice, or out of order');
    const folder = parentOf(entry.path);
    const ancestors = this.#ancestors;
    while ((ancestors.at(-1)?.path.length ?? 0) > folder.length) ancestors.pop();
    const parent = ancestors.at(-1);
    const hasParent = parent?.path === folder && (parent.type === 'dir' || parent.archive);
    if (!hasParent || entry.member !== (parent.archive ?? parent.member)) throw this.#error("lacks an entry's folder");
  }

  #parseJson(line: string): Record<string, unknown> {
    try {
      if (line[0] === '{') return JSON.parse(line) as Record<string, unknown>;
    } catch {
      // Reported below.
    }
    throw this.#error('has a line that is not JSON');
  }

  #conflictError(nearby: string[]): AlcoveError {
    const isOurs = this.scan !== undefined || nearby.some((line) => line.includes(SIGNATURE));
    return isOurs ? this.#error('has the conflict markers of a merge') : this.#notExportError('');
  }

  #notExportError(line: string): AlcoveError {
    const isPointer = line.startsWith('version https://git-lfs');
    return new AlcoveError(
      'not-export',
      `${this.#file} is ${isPointer ? 'a Git LFS pointer, ' : ''}not a catalog export`,
      {
        remedy: isPointer ? 'Run `git lfs pull`.' : 'It was left as it is. Move it, or give the export another name.',
      },
    );
  }

  #error(what: string, line = this.#line): AlcoveError {
    return new AlcoveError('bad-input', `the export ${what}`, { position: { file: this.#file, line: line || 1 } });
  }
}
