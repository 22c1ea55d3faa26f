// How far a check has come, so that one that is killed can go on later. It is a file of JSON lines in the catalog's
// folder. It holds no verdicts, which might be out of date by then: a file that was not ok is read again.
import fs from 'node:fs';
import { join } from 'node:path';
import { comparePaths } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { fileLines } from '../../formats/text-file.ts';

const FORMAT = 1;

/** A line is written this often, and before a file that may take as long. */
const NOTE_EVERY_MS = 1000;
const LARGE_FILE = 16 * 1024 * 1024;

interface Line {
  /** In the first line. A bookmark of another format is passed over, which only costs reading the files again. */
  format?: number;
  startedAt?: number;
  /** Every file up to this one, in walk order, has been checked. */
  after?: string;
  /** This file was not ok. */
  again?: string;
}

export interface BookmarkState {
  startedAt: number;
  after?: string;
  again: Set<string>;
}

/** `path` is the folder of the catalog that is being checked. */
function bookmarkFile(folder: string, path: string): string {
  return join(folder, `${digest(path)}.verifying`);
}

export function readBookmark(folder: string, path: string): BookmarkState | undefined {
  let state: BookmarkState | undefined;
  try {
    for (const lines of fileLines(bookmarkFile(folder, path))) {
      for (const line of lines) {
        const { format, startedAt, after, again } = JSON.parse(line) as Line;
        if (format === FORMAT && typeof startedAt === 'number') state ??= { startedAt, again: new Set() };
        if (state && typeof after === 'string') state.after = after;
        if (typeof again === 'string') state?.again.add(again);
      }
    }
  } catch {
    // There is no bookmark, or a kill has torn its last line. What is lost is read again.
  }
  return state;
}

export function removeBookmark(folder: string, path: string): void {
  fs.rmSync(bookmarkFile(folder, path), { force: true });
}

export class Bookmark {
  readonly #file: string;
  readonly #start: BookmarkState;
  #isWritten = false;
  #isBroken = false;
  #notedAt = performance.now();
  #after: string | undefined;
  #again: string[] = [];

  constructor(folder: string, path: string, start: BookmarkState) {
    this.#file = bookmarkFile(folder, path);
    this.#start = start;
    this.#after = start.after;
  }

  /** Whether an earlier attempt has found this file ok. */
  hasPassed(path: string): boolean {
    return this.#isBehind(path) && !this.#start.again.has(path);
  }

  beforeFile(size = 0): void {
    if (size >= LARGE_FILE || performance.now() - this.#notedAt >= NOTE_EVERY_MS) this.save();
  }

  afterFile(path: string, isOk: boolean): void {
    if (!isOk) this.#again.push(path);
    if (!this.#isBehind(path)) this.#after = path;
  }

  /** A check does not depend on its bookmark, so it goes on without one if that can't be written. */
  save(): void {
    if (this.#isBroken) return;
    const { startedAt, again } = this.#start;
    // The first write starts the file afresh, which drops a torn line.
    const paths = this.#isWritten ? this.#again : [...again, ...this.#again];
    const lines: Line[] = [...paths.map((path) => ({ again: path })), { after: this.#after }];
    if (!this.#isWritten) lines.unshift({ format: FORMAT, startedAt });
    const text = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
    try {
      fs.writeFileSync(this.#file, text, { flag: this.#isWritten ? 'a' : 'w', mode: 0o600 });
    } catch {
      this.#isBroken = true;
    }
    this.#isWritten = true;
    this.#again = [];
    this.#notedAt = performance.now();
  }

  #isBehind(path: string): boolean {
    const { after } = this.#start;
    return after !== undefined && comparePaths(path, after) <= 0;
  }
}
