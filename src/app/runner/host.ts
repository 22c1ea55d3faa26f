// The one object through which a server calls operations, whether the request came by its socket or by HTTP.
import type { Paths } from '../../base/paths.ts';
import type { AnyOperation, OperationContext } from '../operation.ts';
import { search } from '../page/search.ts';
import { find } from '../search/find.ts';
import { abortError, type CallOptions, streamOperation } from './call.ts';
import { joinResult, splitResult } from './pieces.ts';
import type { ResultPiece } from './protocol.ts';
import { WarmNames } from './warm-names.ts';

/**
 * The operations that run in the server's own process, on the names that it keeps. Each only reads, searches through
 * `context.resident.searcher`, and touches users' disks only through `search/look-at.ts`. All others get a runner.
 */
const WARM_OPERATIONS: AnyOperation[] = [find, search];

const DEFAULT_MEMORY_MIB = 64;

export interface HostSettings {
  /** Refuse every operation that writes, with the code `refused`. */
  readOnly?: boolean;
  /** How many MiB of names to keep. */
  memory?: number;
}

export class OperationHost {
  readonly paths: Paths;
  readonly readOnly: boolean;
  readonly names: WarmNames;

  constructor(paths: Paths, { readOnly = false, memory = DEFAULT_MEMORY_MIB }: HostSettings = {}) {
    this.paths = paths;
    this.readOnly = readOnly;
    this.names = new WarmNames(paths, memory * 2 ** 20);
  }

  /** Gives what `--json` prints. `input` is `{ args, ...options }`, and is checked here. */
  call(operation: string, input: unknown, options: CallOptions = {}): Promise<unknown> {
    return joinResult(this.stream(operation, input, options));
  }

  /** The same in pieces. The work keeps only a little ahead of the reader, and ends when the reader leaves. */
  stream(operation: string, input: unknown, options: CallOptions = {}): AsyncGenerator<ResultPiece> {
    const warm = WARM_OPERATIONS.find(({ name }) => name === operation);
    return warm ? this.#streamHere(warm, input, options) : this.#streamInRunner(operation, input, options);
  }

  /** For a front end that runs a warm operation itself, because it wants more than the published result. */
  context({ signal = new AbortController().signal, onEvent }: CallOptions = {}): OperationContext {
    return {
      paths: this.paths,
      cwd: this.paths.home,
      indexesOnly: true,
      signal,
      emit: (event) => onEvent?.(event),
      resident: {
        searcher: this.names.searcher,
        callInRunner: (operation, input) => joinResult(this.#streamInRunner(operation, input, { signal })),
      },
    };
  }

  close(): Promise<void> {
    return this.names.close();
  }

  async *#streamHere(operation: AnyOperation, given: unknown, options: CallOptions): AsyncGenerator<ResultPiece> {
    // Loaded on use, since a server that only answers alcove-locate needs no validator.
    const { checkInput } = await import('../check-input.ts');
    const { input } = checkInput(operation, given, 'refuse');
    const context = this.context(options);
    try {
      context.signal.throwIfAborted();
      const result = await operation.run(input, context);
      yield* splitResult(operation.publish?.(result), context.signal);
    } catch (error) {
      throw context.signal.aborted ? abortError(context.signal) : error;
    }
  }

  #streamInRunner(operation: string, input: unknown, options: CallOptions): AsyncGenerator<ResultPiece> {
    const { paths, readOnly } = this;
    const request = { operation, input, paths, cwd: paths.home, readOnly, indexesOnly: true };
    return streamOperation({ ...request, unknownOptions: 'refuse' }, options);
  }
}
