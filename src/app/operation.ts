// Every use case of Alcove is an operation. The command, the older tools' aliases and the library all call the same
// operations, so they can't drift apart. An operation knows no terminal and no exit code.
// `compare/dupes.ts` is a short example, and `cli/commands/dupes.ts` is its front end.
import type { Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { Progress } from '../base/progress.ts';
import type { Searcher } from '../search/search.ts';
import type { Input, InputSchema, OptionSchemas } from './input.ts';
import type { ListDifference } from './playlists/repair-result.ts';

/** Something that an operation tells its caller before it has a result. */
export type OperationEvent =
  | { type: 'note'; text: string }
  /** `problem` is the same in parts, for a warning about a place in a file. */
  | { type: 'warning'; text: string; problem?: Omit<Problem, 'code'> }
  /** A failure that does not end the operation. */
  | { type: 'problem'; problem: Problem }
  /** `progress` is undefined once the work called `label` has ended. */
  | { type: 'progress'; label: string; progress: Progress | undefined }
  /** A piece of a document that was asked for on standard output. */
  | { type: 'output'; data: string | Uint8Array };

export interface OperationContext {
  paths: Paths;
  /** The folder from which the caller's relative paths count. */
  cwd: string;
  /** Once it is aborted, the operation stops at its next safe point and throws. */
  signal: AbortSignal;
  emit: (event: OperationEvent) => void;
  /** Set by a front end that shows what `repair` changes in a list. The list is written only after it has returned. */
  showDifference?: (difference: ListDifference) => void;
  /** Set when the operation runs inside a server, which has other requests to answer and must never hang. */
  resident?: Resident;
  /** Set when the caller is on the network. An argument may then name only what is indexed, and no path of this machine. */
  indexesOnly?: boolean;
}

/** What a server lends to the operations that run in its own process: see `runner/host.ts`. */
export interface Resident {
  /** It keeps names in memory and runs regexes in threads. It belongs to the server, so an operation never closes it. */
  searcher: Searcher;
  /** Runs what may hang in a process that can be killed. The call ends with the context's signal. */
  callInRunner(operation: string, input: { args: string[] }): Promise<unknown>;
}

export interface Operation<Options extends OptionSchemas, Result, Published> {
  /** The name of the command and of the library's method. */
  name: string;
  /** `write` if it may change the store, the manifests, the machine or a user's files. */
  access: 'read' | 'write';
  input: InputSchema<Options>;
  run(input: Input<Options>, context: OperationContext): Promise<Result> | Result;
  /**
   * The part of the result that `--json` prints and the library returns, whose shape is promised to stay: plain data,
   * a `Listing` or `Findings`. An operation whose command has no `--json` leaves it out.
   */
  publish?(result: Result): Published;
}

export function defineOperation<const Options extends OptionSchemas, Result, Published = never>(
  operation: Operation<Options, Result, Published>,
): Operation<Options, Result, Published> {
  return operation;
}

/** A list that may be too long to hold in memory. The work is done as the batches are read. In JSON it is an array. */
export interface Listing<Item> {
  batches: AsyncIterable<readonly Item[]>;
}

/** A listing with totals. In JSON it is an object that has the items under `key`, and the totals under `summary`. */
export interface Findings<Key extends string, Item, Summary> extends Listing<Item> {
  key: Key;
  /** Filled in as the batches are read, and complete after the last. */
  summary: Summary;
}

/** An operation that was picked by name at run time. Its input must be checked against `input` before it runs. */
export interface AnyOperation {
  name: string;
  access: 'read' | 'write';
  input: InputSchema;
  run(input: { args: string[] }, context: OperationContext): unknown;
  publish?(result: unknown): unknown;
}

/** What an operation takes beside its arguments. */
export type OptionsOf<Of> = Of extends { run(input: infer Given, context: never): unknown }
  ? Omit<Given, 'args'>
  : never;

/** What an operation publishes, once its batches have been gathered: the value that `--json` prints. */
export type JsonOf<Of> = Of extends { publish?(result: never): infer Published } ? Gathered<Published> : never;

type Gathered<Published> =
  Published extends Findings<infer Key, infer Item, infer Summary>
    ? Record<Key, Item[]> & { summary: Summary }
    : Published extends Listing<infer Item>
      ? Item[]
      : Published;
