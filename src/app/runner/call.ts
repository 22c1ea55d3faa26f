// How a resident process calls an operation: `callOperation` for the whole result, `streamOperation` for its pieces.
import { AlcoveError, type Problem } from '../../base/error.ts';
import type { OperationEvent } from '../operation.ts';
import { joinResult } from './pieces.ts';
import { type Borrower, RunnerPool } from './pool.ts';
import { type CallRequest, endsCall, type Reply, type ResultPiece } from './protocol.ts';
import type { Runner } from './runner.ts';

/** How long an aborted operation may take to reach a safe point before its runner is killed. */
const ABORT_GRACE_MS = 500;
/** A reader that has merely seen enough is in no hurry, and a new runner costs more than waiting for this one. */
const LEAVE_GRACE_MS = 2000;
/** With this many replies unread, the runner is made to wait. */
const MOST_UNREAD = 16;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface CallOptions {
  signal?: AbortSignal;
  /** Called in order with the pieces. If it throws, the call is aborted and fails with that error. */
  onEvent?: (event: OperationEvent) => void;
  /** Told of each unknown option, if the request asks for a warning. */
  onIgnored?: (problem: Problem) => void;
}

/** One for the whole process, made at the first call. */
let pool: RunnerPool | undefined;

/** A stream that is dropped before its end would otherwise keep its runner for ever. */
const dropped = new FinalizationRegistry<() => void>((stop) => stop());

/** Gives what the operation publishes, which is what `--json` prints. */
export function callOperation(request: CallRequest, options: CallOptions = {}): Promise<unknown> {
  return joinResult(streamOperation(request, options));
}

/** The operation starts when the first piece is asked for, and runs only a little ahead of the reader. */
export function streamOperation(request: CallRequest, options: CallOptions = {}): AsyncGenerator<ResultPiece> {
  const call = new Call(request, options.signal);
  const pieces = piecesOf(call, options);
  dropped.register(pieces, call.stop);
  return pieces;
}

async function* piecesOf(call: Call, { onEvent, onIgnored }: CallOptions): AsyncGenerator<ResultPiece> {
  call.begin();
  try {
    for (;;) {
      const reply = await call.nextReply();
      switch (reply.type) {
        case 'ready':
        case 'started':
          break;
        case 'ignored':
          onIgnored?.(reply.problem);
          break;
        case 'event':
          onEvent?.(reply.event);
          break;
        case 'bytes':
          onEvent?.({ type: 'output', data: Buffer.from(reply.base64, 'base64') });
          break;
        case 'items':
          yield reply;
          break;
        case 'result':
          yield reply;
          return;
        case 'failure':
          throw AlcoveError.from(reply.problem);
      }
    }
  } finally {
    call.stop();
    await call.harmless();
  }
}

/** The error of a call whose signal was aborted. Its name is the one that Node's own calls use. */
export function abortError(signal: AbortSignal): AlcoveError {
  const error = new AlcoveError('cancelled', 'the call was aborted');
  return Object.assign(error, { name: 'AbortError', cause: signal.reason as unknown });
}

/** One call, from the pool's queue to its last reply. */
class Call implements Borrower {
  readonly #request: CallRequest;
  readonly #signal: AbortSignal | undefined;
  readonly #unread: Reply[] = [];
  /** Set only while the operation runs. */
  #runner: Runner | undefined;
  #mayWrite = true;
  #failure: AlcoveError | undefined;
  #stopped = false;
  #killTimer: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  constructor(request: CallRequest, signal: AbortSignal | undefined) {
    this.#request = request;
    this.#signal = signal;
  }

  begin(): void {
    if (this.#signal?.aborted) throw abortError(this.#signal);
    this.#signal?.addEventListener('abort', this.stop);
    pool ??= new RunnerPool();
    pool.enqueue(this);
  }

  start(runner: Runner): void {
    this.#runner = runner;
    runner.send({ type: 'call', call: this.#request });
  }

  reply(reply: Reply): void {
    if (reply.type === 'started') this.#mayWrite = reply.access === 'write';
    if (!this.#stopped) this.#unread.push(reply);
    if (this.#unread.length >= MOST_UNREAD) this.#runner?.hold();
    if (endsCall(reply)) this.#forgetRunner();
    this.#wake?.();
  }

  fail(error: AlcoveError): void {
    this.#failure = error;
    this.#forgetRunner();
    this.#wake?.();
  }

  async nextReply(): Promise<Reply> {
    for (;;) {
      if (this.#signal?.aborted) throw abortError(this.#signal);
      const reply = this.#unread.shift();
      if (reply) return reply;
      if (this.#failure) throw this.#failure;
      this.#runner?.release();
      await this.#nextChange();
    }
  }

  /** Asks the operation to stop, and kills its runner if it does not. Does nothing to a call that has ended. */
  readonly stop = (): void => {
    if (this.#stopped) return;
    this.#stopped = true;
    this.#unread.length = 0;
    this.#signal?.removeEventListener('abort', this.stop);
    pool?.withdraw(this);
    const runner = this.#runner;
    if (runner) {
      runner.send({ type: 'abort' });
      runner.release();
      const graceMs = this.#signal?.aborted ? ABORT_GRACE_MS : LEAVE_GRACE_MS;
      this.#killTimer = setTimeout(() => runner.kill(), graceMs).unref();
    }
    this.#wake?.();
  };

  /** Waits until the operation can change nothing more. One that only reads is left to stop in the background. */
  async harmless(): Promise<void> {
    while (this.#runner && this.#mayWrite) await this.#nextChange();
  }

  #forgetRunner(): void {
    this.#runner = undefined;
    clearTimeout(this.#killTimer);
  }

  /** Runners never keep the host alive, so a timer does that for as long as somebody waits. */
  async #nextChange(): Promise<void> {
    const keepAlive = setInterval(() => undefined, LONGEST_TIMER_MS);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    this.#wake = undefined;
    clearInterval(keepAlive);
  }
}
