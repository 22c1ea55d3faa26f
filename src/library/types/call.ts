// What every method of the library takes, tells and throws.

/** An `AbortSignal`. It is spelt out so that these types need neither Node's nor the DOM's. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** What every method takes. */
export interface CallOptions {
  /** Ends the call, which then rejects with the code `cancelled`. */
  signal?: AbortSignalLike;
  /** Told of progress, notes and warnings while the call runs. */
  onEvent?: (event: AlcoveEvent) => void;
}

/** What every method throws. */
export interface AlcoveError extends Error {
  /** Such as `usage`, `bad-input`, `not-found`, `refused`, `limit`, `damaged`, `timeout`, `cancelled`, or an errno name. */
  code: string;
  remedy?: string;
  position?: Position;
}

/** A place in a file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line?: number;
  column?: number;
  /** The text of that line. */
  excerpt?: string;
  /** How many characters are at fault. */
  length?: number;
}

/** A failure as plain data. */
export interface Problem {
  code: string;
  message: string;
  remedy?: string;
  position?: Position;
}

export interface Progress {
  /** What is being done: `scanning`, `hashing`. */
  activity: string;
  done: number;
  total?: number;
  unit: 'entries' | 'bytes';
}

/** What the command would show while it works. */
export type AlcoveEvent =
  | { type: 'note'; text: string }
  /** `problem` is the same in parts, for a warning about a place in a file. */
  | { type: 'warning'; text: string; problem?: Omit<Problem, 'code'> }
  /** A failure that does not end the call. */
  | { type: 'problem'; problem: Problem }
  /** `progress` is undefined once the work called `label` has ended. */
  | { type: 'progress'; label: string; progress: Progress | undefined }
  /** A piece of a document that was asked for on standard output. */
  | { type: 'output'; data: string | Uint8Array };
