import { createHash } from 'node:crypto';
import { comparePaths } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { checkFormat } from '../../store/json-file.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { fileLines } from '../text-file.ts';
import { parseEntry } from './entry-line.ts';
import { EXPORT_FORMAT, type ExportedScan, parseHeader, SIGNATURE } from './header.ts';

// A file that a tool has respaced or reordered is still known for an export, though an altered one.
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
  /** The latest entry, and the folders and archives that hold it. */
  readonly #trail: Entry[] = [];

  constructor(file: string) {
    this.#file = file;
  }

  /** The entries in walk order. Without `parse` the batches are empty, and only the file's wholeness is checked. */
  *batches(parse: boolean): Generator<Entry[]> {
    const sum = createHash('sha256');
    let trailer: Record<string, unknown> | undefined;
    let unfinished = false;
    let count = 0;
    for (const lines of fileLines(this.#file)) {
      const kept: string[] = [];
      const batch: Entry[] = [];
      for (const raw of lines) {
        this.#line++;
        const line = raw.trim();
        if (line === '') continue;
        if (unfinished) throw this.#fault('has a line that is not JSON', this.#line - 1);
        if (line[0] !== '{' && CONFLICT.test(line)) throw this.#conflict(lines);
        if (trailer) throw this.#fault('goes on after its last line');
        if (!this.scan) this.scan = this.#header(line);
        else if (!line.endsWith('}')) unfinished = true;
        else if (TRAILER.test(line)) trailer = this.#fields(line);
        else if (parse) batch.push(this.#entry(line));
        if (!trailer) kept.push(line);
      }
      if (kept.length > 0) sum.update(kept.join('\n')).update('\n');
      count += kept.length;
      if (this.scan) yield batch;
    }
    if (!trailer) throw this.#fault(this.scan ? 'is cut off' : 'is empty');
    if (count < 2) throw this.#fault('has no entries');
    this.altered = trailer.lines !== count || trailer.sha256 !== sum.digest('hex');
  }

  #header(line: string): ExportedScan {
    if (!HEADER.test(line) && !SIGNATURE.startsWith(line)) throw this.#foreign(line);
    if (!line.endsWith('}')) throw this.#fault('is cut off');
    const fields = this.#fields(line);
    if (typeof fields.format !== 'number') throw this.#fault('does not give its format');
    checkFormat(this.#file, fields.format, EXPORT_FORMAT);
    const scan = parseHeader(fields);
    if (typeof scan === 'string') throw this.#fault(`has a bad first line: ${scan}`);
    return scan;
  }

  #entry(line: string): Entry {
    const entry = parseEntry(this.#fields(line));
    if (typeof entry === 'string') throw this.#fault(`has a bad entry: ${entry}`);
    const trail = this.#trail;
    if (trail.length === 0) {
      if (entry.path !== '' || entry.type !== 'dir' || entry.member) throw this.#fault('lacks its top folder');
    } else {
      if (comparePaths(trail.at(-1)!.path, entry.path) >= 0) throw this.#fault('has an entry twice, or out of order');
      const folder = parentOf(entry.path);
      while (trail.at(-1)!.path.length > folder.length) trail.pop();
      const parent = trail.at(-1)!;
      const holds = parent.path === folder && (parent.type === 'dir' || parent.archive);
      if (!holds || entry.member !== (parent.archive ?? parent.member)) throw this.#fault("lacks an entry's folder");
    }
    trail.push(entry);
    return entry;
  }

  #fields(line: string): Record<string, unknown> {
    try {
      if (line[0] === '{') return JSON.parse(line) as Record<string, unknown>;
    } catch {
      // Reported below.
    }
    throw this.#fault('has a line that is not JSON');
  }

  #conflict(nearby: string[]): AlcoveError {
    const isOurs = this.scan !== undefined || nearby.some((line) => line.includes(SIGNATURE));
    return isOurs ? this.#fault('has the conflict markers of a merge') : this.#foreign('');
  }

  #foreign(line: string): AlcoveError {
    const isPointer = line.startsWith('version https://git-lfs');
    return new AlcoveError(
      'not-export',
      `${this.#file} is ${isPointer ? 'a Git LFS pointer, ' : ''}not a catalog export`,
      {
        remedy: isPointer ? 'Run `git lfs pull`.' : 'It was left as it is. Move it, or give the export another name.',
      },
    );
  }

  #fault(what: string, line = this.#line): AlcoveError {
    return new AlcoveError('bad-input', `the export ${what}`, { position: { file: this.#file, line: line || 1 } });
  }
}
