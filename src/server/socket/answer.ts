// What is said on the private socket. A request is one line: either JSON that names an operation, or the command line of
// `alcove-locate`. docs/server.md describes the first, and native/locate/alcove-locate.c is the other end of the second.
import type { OperationEvent } from '../../app/operation.ts';
import type { OperationHost } from '../../app/runner/host.ts';
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { AlcoveError, problemOf } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { locate, type LocateOutput } from '../locate/locate.ts';
import type { Client } from './clients.ts';

/** `locate1`, then `terminal` or `pipe`, then each argument in hex, all parted by spaces. The digit is the version. */
const LOCATE_REQUEST = /^locate1 (terminal|pipe)(?: |$)/;
/** The answer to that is frames: one of these letters, the length of the data in four bytes, and the data. */
type FrameType = 'o' /* output */ | 'e' /* error output */ | 'w' /* still working */ | 'x'; /* the exit code */
const FRAME_HEAD = 5;
const SIGN_OF_LIFE_MS = 500;

export async function answer(client: Client, host: OperationHost): Promise<void> {
  try {
    const request = (await client.request())?.toString();
    if (request === undefined) return client.drop();
    if (LOCATE_REQUEST.test(request)) await answerLocate(request, client, host);
    else await answerOperation(request, client, host);
  } catch (error) {
    client.sendNow(jsonLine({ type: 'failure', problem: problemOf(error) }));
  }
  await client.end();
}

async function answerLocate(request: string, client: Client, host: OperationHost): Promise<void> {
  const [, destination, ...words] = request.split(' ');
  const argv = words.map((word) => fromBytes(Buffer.from(word, 'hex')));
  // One buffer serves for all the output. A new one for each batch would leave tens of megabytes of garbage.
  let space: Buffer = Buffer.alloc(0);
  const write = (bytes: Buffer): Promise<void> => {
    if (space.length < FRAME_HEAD + bytes.length) space = Buffer.allocUnsafe(FRAME_HEAD + 2 * bytes.length);
    return client.send(frame('o', bytes, space));
  };
  const output: LocateOutput = {
    isTerminal: destination === 'terminal',
    write,
    complain: (line) => client.sendNow(frame('e', toBytes(`${line}\n`))),
  };
  const timer = setInterval(() => client.sendSignOfLife(frame('w', Buffer.alloc(0))), SIGN_OF_LIFE_MS);
  const code = await locate(argv, output, host.context({ signal: client.signal }));
  clearInterval(timer);
  client.sendNow(frame('x', Buffer.of(code)));
}

function frame(type: FrameType, data: Buffer, space: Buffer = Buffer.allocUnsafe(FRAME_HEAD + data.length)): Buffer {
  space.write(type, 'latin1');
  space.writeUInt32BE(data.length, 1);
  data.copy(space, FRAME_HEAD);
  return space.subarray(0, FRAME_HEAD + data.length);
}

async function answerOperation(request: string, client: Client, host: OperationHost): Promise<void> {
  const { operation, input } = parseCall(request);
  const onEvent = (event: OperationEvent): void => {
    // Progress comes without end, so it must not pile up before a client that does not read.
    if (event.type === 'progress') client.sendSignOfLife(jsonLine({ type: 'event', event }));
    else client.sendNow(jsonLine({ type: 'event', event }));
  };
  // An empty write is not seen by the client, but fails if the client has vanished.
  const timer = setInterval(() => client.sendSignOfLife(''), SIGN_OF_LIFE_MS);
  try {
    for await (const piece of host.stream(operation, input, { signal: client.signal, onEvent })) {
      await client.send(jsonLine(piece));
    }
  } finally {
    clearInterval(timer);
  }
}

function parseCall(request: string): { operation: string; input: unknown } {
  let call: unknown;
  try {
    call = JSON.parse(request);
  } catch {
    // The error below says what is expected.
  }
  if (!isRecord(call) || typeof call.operation !== 'string') {
    throw new AlcoveError('usage', 'a request must be one line of JSON that names an operation', {
      remedy: 'For example: {"operation": "find", "args": ["report"]}',
    });
  }
  const { operation, ...input } = call;
  return { operation, input: { args: [], ...input } };
}

function jsonLine(message: object): string {
  return `${JSON.stringify(message)}\n`;
}
