// The program of a runner. See `protocol.ts`.
import fs from 'node:fs';
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import { AlcoveError, problemOf } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { didYouMean } from '../../base/suggest.ts';
import { checkInput } from '../check-input.ts';
import type { AnyOperation, Listing, OperationEvent } from '../operation.ts';
import { OPERATIONS } from '../operations.ts';
import { ORIGINAL_METHODS } from '../original-methods.ts';
import { type CallRequest, type Reply, REPLY_CHANNEL, type Request, REQUEST_CHANNEL } from './protocol.ts';

const ITEMS_PER_REPLY = 500;
const PROGRESS_EVERY_MS = 100;
/** How long a listing may go on before the runner looks for a request to abort. */
const TURN_MS = 10;

const operations = new Map<string, AnyOperation>([
  ...Object.entries(OPERATIONS),
  ...Object.entries(ORIGINAL_METHODS).map(([name, operation]) => [`original ${name}`, operation] as const),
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
  const { input, ignored } = checkInput(operation, call.input, call.unknownOptions);
  for (const problem of ignored) send({ type: 'ignored', problem });
  send({ type: 'started', access: operation.access });
  const result = await operation.run(input, { paths: call.paths, cwd: call.cwd, signal, emit: eventSender() });
  const published = operation.publish(result);
  if (!isListing(published)) return sendLists(published);
  let turnStart = performance.now();
  for await (const items of published.batches) {
    sendItems(items, published.key);
    if (performance.now() - turnStart > TURN_MS) {
      await setImmediate();
      turnStart = performance.now();
    }
    signal.throwIfAborted();
  }
  return published.key === undefined ? [] : { [published.key]: [], summary: published.summary };
}

function isListing(value: unknown): value is Listing<unknown> & { key?: string; summary?: unknown } {
  return isRecord(value) && Symbol.asyncIterator in Object(value.batches);
}

function sendLists(value: unknown): unknown {
  const emptied = (part: unknown, key?: string): unknown => {
    if (!Array.isArray(part)) return part;
    sendItems(part, key);
    return [];
  };
  if (!isRecord(value)) return emptied(value);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, emptied(part, key)]));
}

function sendItems(items: readonly unknown[], key: string | undefined): void {
  for (let first = 0; first < items.length; first += ITEMS_PER_REPLY) {
    send({ type: 'items', key, items: items.slice(first, first + ITEMS_PER_REPLY) });
  }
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
