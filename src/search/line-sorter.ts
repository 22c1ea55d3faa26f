import fs from 'node:fs';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { temporaryFor } from '../base/atomic-write.ts';

const READ = 8192;

/** A whole number as text that sorts as the number does; or with `descending`, the other way. */
export function sortable(count: number, descending = false): string {
  const digits = String(descending ? Number.MAX_SAFE_INTEGER - Math.min(count, Number.MAX_SAFE_INTEGER) : count);
  return String.fromCharCode(64 + digits.length) + digits;
}

/** Sorts more lines than memory holds. Sorted runs go to a file that has no name, and so outlives no process. */
export class LineSorter {
  readonly #folder: string;
  readonly #runLength: number;
  #held: string[] = [];
  #fd: number | undefined;
  /** Where each run ends in the file. */
  readonly #ends: number[] = [];

  constructor(folder: string, runLength = 20_000) {
    this.#folder = folder;
    this.#runLength = runLength;
  }

  /** `line` is well-formed text with no newline. */
  add(line: string): void {
    if (this.#held.push(line) < this.#runLength) return;
    if (this.#fd === undefined) {
      const file = temporaryFor(join(this.#folder, 'sort'));
      this.#fd = fs.openSync(file, 'wx+', 0o600);
      fs.rmSync(file);
    }
    fs.writeFileSync(this.#fd, `${this.#held.sort().join('\n')}\n`);
    this.#ends.push(fs.fstatSync(this.#fd).size);
    this.#held = [];
  }

  sorted(): Iterable<string> {
    const runs = this.#ends.map((end, at) => this.#run(this.#ends[at - 1] ?? 0, end));
    return merged([...runs, this.#held.sort().values()]);
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
  }

  *#run(start: number, end: number): Generator<string> {
    const buffer = Buffer.allocUnsafe(READ);
    const decoder = new StringDecoder();
    let unread = '';
    for (let at = start; at < end; at += READ) {
      const count = fs.readSync(this.#fd!, buffer, 0, Math.min(READ, end - at), at);
      const lines = (unread + decoder.write(buffer.subarray(0, count))).split('\n');
      unread = lines.pop()!;
      yield* lines;
    }
  }
}

function merged(runs: IterableIterator<string>[]): IterableIterator<string> {
  const half = runs.length >> 1;
  return half === 0 ? runs[0]! : mergedPair(merged(runs.slice(0, half)), merged(runs.slice(half)));
}

function* mergedPair(left: Iterator<string>, right: Iterator<string>): Generator<string> {
  for (let [a, b] = [left.next(), right.next()]; !a.done || !b.done;) {
    if (!a.done && (b.done || a.value <= b.value)) {
      yield a.value;
      a = left.next();
    } else {
      yield b.value as string;
      b = right.next();
    }
  }
}
