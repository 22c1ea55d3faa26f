import { AlcoveError } from '../../base/error.ts';

/** A place in a pattern, and the flags that are in force there. */
export class Cursor {
  flags: Set<string>;
  readonly #pattern: string;
  #at = 0;

  constructor(pattern: string, flags: string) {
    this.#pattern = pattern;
    this.flags = new Set(flags);
  }

  get ended(): boolean {
    return this.#at >= this.#pattern.length;
  }

  /** Steps over what `expected`, which starts with `^`, matches here. */
  take(expected: RegExp): RegExpExecArray | undefined {
    const found = expected.exec(this.#pattern.slice(this.#at)) ?? undefined;
    this.#at += found?.[0].length ?? 0;
    return found;
  }

  /** Steps over one code point. At the end of the pattern it fails, with `ifEnded` as the cause. */
  next(ifEnded: string): string {
    return this.take(/^./su)?.[0] ?? this.fail(ifEnded);
  }

  /** With the flag `x`, white space and comments mean nothing. */
  skipSpace(): void {
    if (this.flags.has('x')) this.take(/^(\s|#.*)*/);
  }

  fail(cause: string): never {
    throw new AlcoveError('bad-input', `"${this.#pattern}" is not a valid regex: ${cause}`);
  }
}
