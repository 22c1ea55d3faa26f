// The program of a runner. See `protocol.ts`.
import fs from 'node:fs';
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { AlcoveError, problemOf } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { checkInput } from '../check-input.ts';
import type { AnyOperation, OperationEvent } from '../operation.ts';
import { OPERATIONS } from '../operations.ts';
import { ORIGINAL_METHODS } from '../original-methods.ts';
import { PAGE_OPERATIONS } from '../page/operations.ts';
import { lookAtInRunner } from '../search/look-at.ts';
import { splitResult } from './pieces.ts';
import { type CallRequest, type Reply, REPLY_CHANNEL, type Request, REQUEST_CHANNEL } from './protocol.ts';

const PROGRESS_EVERY_MS = 100;

const operations = new Map<string, AnyOperation>([
  ...Object.entries(OPERATIONS),
  ...Object.entries(PAGE_OPERATIONS),
  ...Object.entries(ORIGINAL_METHODS).map(([name, operation]) => [`original ${name}`, operation] as const),
  [lookAtInRunner.name, lookAtInRunner],
]);

let current: AbortController | undefined;

createInterface({ input: new Socket({ fd: REQUEST_CHANNEL, writable: false }) })
  .on('line', (line) => serve(JSON.parse(line) as Request))
  .on('error', die)
  .on('close', die);
send({ type: 'ready' });

function serve(request: Request): void {
  if (request.type === 'abort') return current?.abort(new AlcoveError('cancelled', 'the call was aborted'));
  current = new AbortController();
  run(request.call, current.signal).then(
    (value) => send({ type: 'result', value }),
    (error: unknown) => send({ type: 'failure', problem: problemOf(error) }),
  );
}

/** Sends the items of the result's lists, and returns what is left of the result. */
async function run(call: CallRequest, signal: AbortSignal): Promise<unknown> {
  const operation = operations.get(call.operation);
  if (!operation?.publish) {
    const remedy = didYouMean(call.operation, Object.keys(OPERATIONS));
    throw new AlcoveError('not-found', `no operation is named "${call.operation}"`, { remedy });
  }
  if (call.readOnly && operation.access === 'write') {
    throw new AlcoveError('refused', `${operation.name} could change something, and this server is read-only`);
  }
  const { input, ignored } = checkInput(operation, call.input, call.unknownOptions);
  for (const problem of ignored) send({ type: 'ignored', problem });
  send({ type: 'started', access: operation.access });
  const { paths, cwd, indexesOnly } = call;
  const result = await operation.run(input, { paths, cwd, indexesOnly, signal, emit: eventSender() });
  let rest: unknown;
  for await (const piece of splitResult(operation.publish(result), signal)) {
    if (piece.type === 'items') send(piece);
    else rest = piece.value;
  }
  return rest;
}

/** Progress is reported for every file, so most of it is dropped here. The event that ends it always passes. */
function eventSender(): (event: OperationEvent) => void {
  const lastProgress = new Map<string, number>();
  return (event) => {
    if (event.type === 'output' && typeof event.data !== 'string') {
      return send({ type: 'bytes', base64: Buffer.from(event.data).toString('base64') });
    }
    if (event.type === 'progress' && event.progress) {
      if (performance.now() - (lastProgress.get(event.label) ?? -Infinity) < PROGRESS_EVERY_MS) return;
      lastProgress.set(event.label, performance.now());
    }
    send({ type: 'event', event });
  };
}

function send(reply: Reply): void {
  const line = `${JSON.stringify(reply)}\n`;
  try {
    fs.writeFileSync(REPLY_CHANNEL, line);
  } catch {
    die();
  }
}

/** The host has gone. `process.exit` would wait for threads that hang in a call. */
function die(): void {
  process.kill(process.pid, 'SIGKILL');
}
