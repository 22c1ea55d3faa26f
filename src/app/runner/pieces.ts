// Turns what an operation publishes into the pieces in which a result travels, and those back into one value.
import { isRecord } from '../../base/is-record.ts';
import type { Listing } from '../operation.ts';
import type { ResultPiece } from './protocol.ts';

const ITEMS_PER_PIECE = 500;
/** How long a listing may go on before the process attends to other things, such as a request to abort. */
const TURN_MS = 10;

export async function* splitResult(published: unknown, signal: AbortSignal): AsyncGenerator<ResultPiece> {
  if (isListing(published)) {
    const { key } = published;
    let turnStart = performance.now();
    for await (const items of published.batches) {
      yield* itemPieces(items, key);
      if (performance.now() - turnStart > TURN_MS) {
        await new Promise(setImmediate);
        turnStart = performance.now();
      }
      signal.throwIfAborted();
    }
    yield { type: 'result', value: key === undefined ? [] : { [key]: [], summary: published.summary } };
  } else if (Array.isArray(published)) {
    yield* itemPieces(published, undefined);
    yield { type: 'result', value: [] };
  } else if (isRecord(published)) {
    const value = { ...published };
    for (const [key, part] of Object.entries(published)) {
      if (!Array.isArray(part)) continue;
      yield* itemPieces(part, key);
      value[key] = [];
    }
    yield { type: 'result', value };
  } else {
    yield { type: 'result', value: published };
  }
}

/** Gives what `--json` prints. */
export async function joinResult(pieces: AsyncIterable<ResultPiece>): Promise<unknown> {
  const lists = new Map<string | undefined, unknown[]>();
  let value: unknown;
  for await (const piece of pieces) {
    if (piece.type === 'result') {
      value = piece.value;
    } else {
      const list = lists.get(piece.key) ?? [];
      list.push(...piece.items);
      lists.set(piece.key, list);
    }
  }
  if (lists.size === 0) return value;
  return lists.get(undefined) ?? { ...(value as object), ...Object.fromEntries(lists as Map<string, unknown[]>) };
}

function isListing(value: unknown): value is Listing<unknown> & { key?: string; summary?: unknown } {
  return isRecord(value) && Symbol.asyncIterator in Object(value.batches);
}

function* itemPieces(items: readonly unknown[], key: string | undefined): Generator<ResultPiece> {
  for (let first = 0; first < items.length; first += ITEMS_PER_PIECE) {
    yield { type: 'items', key, items: items.slice(first, first + ITEMS_PER_PIECE) };
  }
}
