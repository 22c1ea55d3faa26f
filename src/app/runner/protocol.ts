// A runner is a child process that runs one operation at a time for a resident host, such as a program that uses the
// library. The two exchange lines of JSON, in which the lone surrogates of names that are not UTF-8 survive as escapes.
import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import type { OperationEvent } from '../operation.ts';

/** The runner's descriptor for replies. It writes there with blocking calls, so a host that stops reading stops the runner. */
export const REPLY_CHANNEL = 3;
export const REQUEST_CHANNEL = 4;

export interface CallRequest {
  /** A name in `app/operations.ts`, `app/page/operations.ts` or `app/original-methods.ts`. */
  operation: string;
  /** Not checked yet. The runner checks it. */
  input: unknown;
  paths: Paths;
  cwd: string;
  /** With `warn`, an unknown option is left out and reported in an `ignored` reply. */
  unknownOptions: 'refuse' | 'warn';
  /** Refuse an operation that writes. */
  readOnly?: boolean;
  /** See `OperationContext`. */
  indexesOnly?: boolean;
}

export type Request = { type: 'call'; call: CallRequest } | { type: 'abort' };

/**
 * A result crosses in pieces, so that the host never parses much at once: first the items of its lists, then the
 * result itself with those lists empty. `key` names the list's property. Without it, the result itself is the list.
 */
export type ResultPiece = { type: 'items'; key?: string; items: unknown[] } | { type: 'result'; value: unknown };

export type Reply =
  /** Sent once, when the runner has loaded its code. */
  | { type: 'ready' }
  /** The input is valid, and the operation starts. */
  | { type: 'started'; access: 'read' | 'write' }
  | { type: 'ignored'; problem: Problem }
  | { type: 'event'; event: OperationEvent }
  /** An `output` event whose data is bytes. */
  | { type: 'bytes'; base64: string }
  | ResultPiece
  | { type: 'failure'; problem: Problem };

/** Whether the runner is free again after this reply. */
export function endsCall({ type }: Reply): boolean {
  return type === 'result' || type === 'failure';
}
