// The routes that answer with something other than JSON: an indexed file, a thumbnail and a treemap.
import type { Context } from 'hono';
import type { FileFacts } from '../../app/page/read-file.ts';
import { readThumbnail } from '../../app/page/thumbnail.ts';
import type { OperationHost } from '../../app/runner/host.ts';
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { stallTimeout } from '../../base/installation.ts';
import { HttpError } from './errors.ts';
import { MOST_TRANSFERS, Slots } from './limits.ts';
import { mediaTypeOf } from './media-types.ts';

/** Whatever a browser takes a user's file for, it gets no script and no access to this origin. */
const FILE_POLICY = "sandbox; default-src 'none'; img-src 'self'; media-src 'self'; frame-ancestors 'none'";
/** The treemap's own policy, in its head, allows only its one script. */
const TREEMAP_POLICY = "sandbox allow-scripts; frame-ancestors 'self'";

/** The options of `readFile` that pick a part of the file. */
interface Range {
  start?: number;
  length?: number;
  last?: number;
}

/** An operation's items, of which the first has been read, so that a failure to start can still get its status. */
interface Transfer<First> {
  first: First;
  /** The other items, decoded, after `start`. */
  body(encoding: BufferEncoding, start?: string): ReadableStream<Uint8Array>;
  cancel(): void;
}

export class Files {
  readonly #host: OperationHost;
  readonly #slots = new Slots(MOST_TRANSFERS, 'downloads');

  constructor(host: OperationHost) {
    this.#host = host;
  }

  async file(context: Context): Promise<Response> {
    const { req } = context;
    const path = parameter(context, 'path');
    // With If-Range, the caller holds a part of some version of the file. Sending all of it is always right.
    const range = req.header('If-Range') === undefined ? parseRange(req.header('Range')) : undefined;
    const isHead = req.method === 'HEAD';
    const input = { args: [parameter(context, 'index'), path], ...(isHead ? { length: 0 } : range) };
    const transfer = await this.#begin<FileFacts>('readFile', input, req.raw.signal);
    const { size, mtime } = transfer.first;
    const start = range?.last === undefined ? (range?.start ?? 0) : Math.max(0, size - range.last);
    const end = Math.min(size, start + (range?.length ?? Infinity));
    if (isHead || (range && start >= end)) transfer.cancel();
    if (range && start >= end) {
      context.header('Content-Range', `bytes */${size}`);
      throw new HttpError(416, 'usage', 'that range lies outside the file');
    }
    const headers = {
      ...contentHeaders(nameOf(path), req.query('download') !== undefined),
      'Content-Length': String(end - start),
      'Last-Modified': new Date(mtime).toUTCString(),
      'Accept-Ranges': 'bytes',
      ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${size}` }),
    };
    return new Response(isHead ? null : transfer.body('base64'), { status: range ? 206 : 200, headers });
  }

  thumbnail(context: Context): Response {
    const { type, picture } = readThumbnail(this.#host.paths, parameter(context, 'index'), parameter(context, 'key'));
    // The key stands for the contents, so the picture never changes.
    const caching = 'private, max-age=31536000, immutable';
    const headers = { 'Content-Type': type, 'Cache-Control': caching, 'Content-Security-Policy': FILE_POLICY };
    return new Response(picture, { headers });
  }

  async treemap(context: Context): Promise<Response> {
    const args = [parameter(context, 'index'), parameter(context, 'path', '')];
    const transfer = await this.#begin<string>('treemap', { args }, context.req.raw.signal);
    const headers = { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': TREEMAP_POLICY };
    if (context.req.method !== 'HEAD') return new Response(transfer.body('utf8', transfer.first), { headers });
    transfer.cancel();
    return new Response(null, { headers });
  }

  async #begin<First>(operation: string, input: object, callerLeft: AbortSignal): Promise<Transfer<First>> {
    const free = this.#slots.take();
    const stop = new AbortController();
    const items = this.#items(operation, input, stop.signal);
    const cancel = (): void => {
      stop.abort();
      free();
    };
    callerLeft.addEventListener('abort', cancel);

    /** A disk that stops answering ends the transfer. A caller who stops reading, as a paused player does, does not. */
    async function next(): Promise<IteratorResult<unknown>> {
      const stalled = new AlcoveError('timeout', 'the disk does not answer');
      const timer = setTimeout(() => stop.abort(stalled), stallTimeout());
      try {
        const item = await items.next();
        if (item.done) free();
        return item;
      } catch (error) {
        free();
        throw stop.signal.reason === stalled ? stalled : error;
      } finally {
        clearTimeout(timer);
      }
    }
    const body: Transfer<First>['body'] = (encoding, start) =>
      new ReadableStream({
        start: (controller) => start && controller.enqueue(Buffer.from(start, encoding)),
        async pull(controller) {
          const item = await next();
          if (item.done) controller.close();
          else controller.enqueue(Buffer.from(item.value as string, encoding));
        },
        cancel,
      });
    return { first: (await next()).value as First, body, cancel };
  }

  async *#items(operation: string, input: object, signal: AbortSignal): AsyncGenerator<unknown> {
    for await (const piece of this.#host.stream(operation, input, { signal })) {
      if (piece.type === 'items') yield* piece.items;
    }
  }
}

/** A query parameter, percent-decoded to bytes, since a file's name need not be UTF-8. */
function parameter({ req }: Context, name: string, otherwise?: string): string {
  const [, encoded] = new RegExp(`[?&]${name}=([^&]*)`).exec(req.url) ?? [];
  if (encoded === undefined && otherwise !== undefined) return otherwise;
  if (encoded === undefined) throw new AlcoveError('usage', `the parameter "${name}" is missing`);
  const toByte = (_all: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return fromBytes(Buffer.from(encoded.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, toByte), 'latin1'));
}

/** One range of bytes. Anything else gives undefined, for which HTTP allows the whole file as the answer. */
function parseRange(header: string | undefined): Range | undefined {
  const [, from, to] = /^bytes=(\d{0,15})-(\d{0,15})$/.exec(header ?? '') ?? [];
  if (!from) return to ? { last: Number(to) } : undefined;
  if (!to) return { start: Number(from) };
  return Number(to) < Number(from) ? undefined : { start: Number(from), length: Number(to) - Number(from) + 1 };
}

function contentHeaders(name: string, isDownload: boolean): Record<string, string> {
  const type = mediaTypeOf(name);
  // An SVG still shows in an <img>, where it can run nothing. Opened by itself, it is only saved.
  const isShown = type !== undefined && type !== 'image/svg+xml' && !isDownload;
  const encodedName = toBytes(name.toWellFormed()).toString('hex').replace(/../g, '%$&');
  return {
    'Content-Type': type ?? 'application/octet-stream',
    'Content-Disposition': `${isShown ? 'inline' : 'attachment'}; filename*=UTF-8''${encodedName}`,
    'Content-Security-Policy': FILE_POLICY,
  };
}
