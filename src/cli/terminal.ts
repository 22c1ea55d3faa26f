import fs from 'node:fs';
import { toBytes } from '../base/bytes.ts';
import { codeOf, type Position, positionText, type Problem } from '../base/error.ts';
import type { Progress } from '../base/progress.ts';
import { jsonText, printable } from '../base/quoting.ts';
import { sleepSync } from '../base/sleep-sync.ts';
import { ProgressLine } from './progress-line.ts';

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };
const FLUSH_AT = 32_768;
/** How many characters of a line are shown on each side of an error. */
const EXCERPT_REACH = 80;

export type Style = keyof typeof STYLES;

/**
 * Results go to standard output, and all else to standard error. It writes to the descriptors directly: Node's streams
 * take longer to load than a search takes, and would buffer without bound before a slow pipe.
 */
export class Terminal {
  /** Whether a person reads standard output. */
  readonly interactive = isTerminal(1);
  readonly colour: boolean;
  readonly #errorColour: boolean;
  readonly #progress: ProgressLine | undefined;
  #pending = '';

  constructor(env: NodeJS.ProcessEnv) {
    const plain = Boolean(env.NO_COLOR) || env.TERM === 'dumb';
    const stderrIsTerminal = isTerminal(2);
    this.colour = this.interactive && !plain;
    this.#errorColour = stderrIsTerminal && !plain;
    if (stderrIsTerminal && env.TERM !== 'dumb')
      this.#progress = new ProgressLine((text) => writeAll(2, Buffer.from(text)));
  }

  /** Results, exactly as given; escaped bytes in names go out as the bytes that they stand for. */
  write(data: string | Uint8Array): void {
    if (typeof data !== 'string') {
      this.flush();
      this.#writeStdout(data);
      return;
    }
    this.#pending += data;
    if (this.#pending.length >= FLUSH_AT || this.interactive) this.flush();
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  json(value: unknown): void {
    this.line(jsonText(value, 2));
  }

  /** Output to a pipe is buffered. A command that keeps running must flush before it waits. */
  flush(): void {
    const text = this.#pending;
    this.#pending = '';
    if (text) this.#writeStdout(toBytes(text));
  }

  /** A user's text for standard output: escaped on a terminal, whole in a pipe. */
  show(text: string): string {
    return this.interactive ? printable(text) : text;
  }

  /** Colours text for standard output. */
  paint(style: Style, text: string): string {
    return this.colour ? styled(style, text) : text;
  }

  /** One line on standard error. Control characters are escaped, here and in `warn` and `error`. */
  note(text: string): void {
    this.#writeStderr(printable(text));
  }

  warn(text: string): void {
    this.#writeStderr(`${this.#paintStderr('yellow', 'warning:')} ${printable(text)}`);
  }

  /** A warning that points at a place in a file, as an error does. */
  warnAt(problem: Omit<Problem, 'code'>): void {
    this.#writeProblem(this.#paintStderr('yellow', 'warning:'), problem);
  }

  error(problem: Problem): void {
    this.#writeProblem(this.#paintStderr('red', 'error:'), problem);
  }

  #writeProblem(label: string, { message, remedy, position }: Omit<Problem, 'code'>): void {
    const place = position ? `${printable(positionText(position))}: ` : '';
    const lines = [`${place}${label} ${printable(message)}`];
    if (position) lines.push(...this.#excerptLines(position));
    if (remedy) lines.push(`  ${printable(remedy)}`);
    this.#writeStderr(lines.join('\n'));
  }

  /** Shows how far the work called `label` has come, or with undefined that it has ended. Only on a terminal. */
  progress(label: string, progress: Progress | undefined): void {
    this.#progress?.update(label, progress);
  }

  /** The line of the user's file, and below it the carets. A long line is cut to the part around them. */
  #excerptLines({ excerpt, line, column, length = 1 }: Position): string[] {
    if (excerpt === undefined || column === undefined) return [];
    const shown = (text: string): string => printable(text.replaceAll('\t', ' '));
    const start = Math.max(0, column - EXCERPT_REACH);
    const text = shown(excerpt.slice(start, start + 2 * EXCERPT_REACH));
    const indent = ' '.repeat([...shown(excerpt.slice(start, column - 1))].length);
    const width = Math.max(1, Math.min(length, EXCERPT_REACH, excerpt.length - column + 1));
    const carets = this.#paintStderr('red', '^'.repeat(width));
    const blank = ' '.repeat(String(line).length);
    return [`  ${line} | ${text}`, `  ${blank} | ${indent}${carets}`];
  }

  #paintStderr(style: Style, text: string): string {
    return this.#errorColour ? styled(style, text) : text;
  }

  #writeStderr(text: string): void {
    this.flush();
    this.#progress?.erase();
    try {
      writeAll(2, toBytes(`${text}\n`));
    } catch {
      // There is nowhere left to say so, and the work should go on.
    }
  }

  #writeStdout(bytes: Uint8Array): void {
    if (this.interactive) this.#progress?.erase();
    try {
      writeAll(1, bytes);
    } catch (error) {
      if (codeOf(error) === 'EPIPE') process.exit(0);
      throw Object.assign(error as Error, { path: 'standard output' });
    }
  }
}

export function isTerminal(fd: number): boolean {
  try {
    // The first test avoids loading node:tty for a pipe.
    return fs.fstatSync(fd).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd);
  } catch {
    return false;
  }
}

function styled(style: Style, text: string): string {
  return `\x1b[${STYLES[style]}m${text}\x1b[0m`;
}

function writeAll(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += fs.writeSync(fd, bytes, done);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      // Another program has made the pipe non-blocking.
      sleepSync(1);
    }
  }
}
