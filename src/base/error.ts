/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line?: number;
  column?: number;
  /** The text of that line, for the caret. */
  excerpt?: string;
  /** How many characters the caret covers. */
  length?: number;
}

/** The kinds of failure that Alcove itself reports. They appear in JSON output and in the library, so none may be renamed. */
export type AlcoveCode =
  | 'usage' // The command line or a library call is wrong.
  | 'bad-input' // A user's file or value can't be understood.
  | 'not-found'
  | 'missing' // This machine lacks something that Alcove needs.
  | 'refused' // It could be done, but would be unsafe.
  | 'limit' // The input is past a stated limit.
  | 'damaged'
  | 'newer-format' // A later Alcove wrote the file.
  | 'not-export' // The file is no catalog export.
  | 'not-tar'
  | 'no-program' // A system program is not installed.
  | 'no-fuse' // This machine can't mount.
  | 'disconnected' // A disk went away while it was read.
  | 'git'
  | 'mount-failed'
  | 'unmount-failed'
  | 'timeout'
  | 'cancelled'
  | 'superseded' // The spec changed while the work ran.
  | 'crashed' // A worker or a job ended without an answer.
  | 'internal';

/** A code that comes from the kernel, Node or a library: `ENOENT`, `SQLITE_BUSY`. */
export type SystemCode = `E${string}` | `${Uppercase<string>}_${string}`;

export type ErrorCode = AlcoveCode | SystemCode;

/** A failure as plain data, so that it can be collected, stored and sent between processes. */
export interface Problem {
  code: ErrorCode;
  /** Names the thing and the cause. */
  message: string;
  remedy?: string;
  position?: Position;
}

/** The one error type. The command line prints it without a stack trace; a view's errno code reaches the kernel. */
export class AlcoveError extends Error implements Problem {
  readonly code: ErrorCode;
  readonly remedy?: string;
  readonly position?: Position;

  constructor(code: ErrorCode, message: string, more: Pick<Problem, 'remedy' | 'position'> = {}) {
    super(message);
    this.name = 'AlcoveError';
    this.code = code;
    this.remedy = more.remedy;
    this.position = more.position;
  }

  static from(problem: Problem): AlcoveError {
    return new AlcoveError(problem.code, problem.message, problem);
  }
}

const CAUSES: Record<string, [cause: string, remedy?: string]> = {
  ENOENT: ['no such file or folder'],
  ENOTDIR: ['not a folder'],
  EISDIR: ['it is a folder'],
  EEXIST: ['it already exists'],
  EACCES: ['permission denied'],
  EPERM: ['operation not permitted'],
  ELOOP: ['too many levels of links'],
  ENAMETOOLONG: ['the name is too long'],
  ENOTEMPTY: ['the folder is not empty'],
  ENOTCONN: ['the mount there has lost its server'],
  ETIMEDOUT: ['it does not answer'],
  EIO: ['input/output error', 'Check the disk.'],
  ENOSPC: ['the disk is full', 'Free some space and try again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space and try again.'],
  EROFS: ['the file system is read-only', 'Make it writable and try again.'],
};

/** The `code` of anything thrown: `ENOENT`, `SQLITE_BUSY`, one of ours, or undefined. */
export function codeOf(error: unknown): ErrorCode | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? (code as ErrorCode) : undefined;
}

/** Why a call failed, in plain words and without the path: "permission denied". */
export function causeOf(error: unknown): string {
  if (error instanceof AlcoveError) return error.message;
  return CAUSES[codeOf(error) ?? '']?.[0] ?? (error instanceof Error ? error.message : String(error));
}

/** The cause of an errno name, in plain words. */
export function causeOfCode(code: string): string {
  return CAUSES[code]?.[0] ?? code;
}

/** Turns anything thrown into a problem. */
export function problemOf(error: unknown): Problem {
  if (error instanceof AlcoveError) {
    return {
      code: error.code,
      message: withoutTemporary(error.message),
      remedy: error.remedy,
      position: error.position,
    };
  }
  const code = codeOf(error) ?? 'internal';
  const path = (error as { path?: string | Buffer } | null | undefined)?.path;
  const cause = causeOf(error);
  return {
    code,
    message: path && code in CAUSES ? withoutTemporary(`${path.toString()}: ${cause}`) : cause,
    remedy: CAUSES[code]?.[1],
  };
}

/** A temporary file is gone by the time that the user reads of it, so its folder is named instead. */
function withoutTemporary(message: string): string {
  return message.replace(/\/\.alcove-\d+-\w+\.tmp(?=: )/, '');
}

/** `file:line:column`, as far as they are known. */
export function positionText({ file, line, column }: Position): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** A problem on one line, for logs and status. */
export function sentenceOf({ message, remedy, position }: Problem): string {
  const sentence = position ? `${positionText(position)}: ${message}` : message;
  if (!remedy) return sentence;
  return sentence.endsWith('.') ? `${sentence} ${remedy}` : `${sentence}. ${remedy}`;
}

/** The result of a file call, or undefined where the file is not there. Any other failure is thrown. */
export function unlessMissing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** The result of reading the store, or undefined where what is stored is damaged. Any other failure is thrown. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'damaged') return undefined;
    throw error;
  }
}
