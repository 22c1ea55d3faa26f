// Runs users' regexes for `search/match-threads.ts`. This thread may be ended at any moment, so it opens nothing.
import { parentPort } from 'node:worker_threads';
import type { MatchCalls } from '../../search/match-threads.ts';
import { Matcher } from '../../search/matcher.ts';

type Call = MatchCalls[keyof MatchCalls];

let matcher: Matcher | undefined;

async function answer(request: Call['request']): Promise<Call['answer']> {
  if (request.type === 'plan') {
    matcher = await Matcher.of(request.groups);
    return matcher.need;
  }
  if (!matcher) throw new Error('blocks came before any patterns');
  // A Buffer arrives in a thread as a plain Uint8Array.
  const blocks = request.batch.blocks.map(({ id, bytes }) => ({
    id,
    bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
  }));
  const hits = matcher.match({ ...request.batch, blocks });
  const positionsIn = new Map(hits.map(({ bytes, positions }) => [bytes, positions]));
  return blocks.map(({ bytes }) => positionsIn.get(bytes));
}

parentPort?.on('message', (request: Call['request']) => {
  void answer(request).then((result) => parentPort?.postMessage(result));
});
parentPort?.postMessage('started');
