// The connections to the private socket, and the limits that keep any of them from harming the others.
import type { Socket } from 'node:net';
import { AlcoveError } from '../../base/error.ts';
import type { Log } from '../../workers/serve-worker.ts';

const MOST_CLIENTS = 128;
/** A search whose reader has paused, as a pager does, keeps its buffers and perhaps a thread. */
const MOST_PAUSED = 8;
const PAUSED_AFTER_MS = 1000;
const REQUEST_WITHIN_MS = 10_000;
const MOST_REQUEST_BYTES = 1 << 20;

export class Clients {
  readonly #serve: (client: Client) => Promise<void>;
  readonly #log: Log;
  /** The oldest first, here and in `#paused`. */
  readonly #all = new Set<Client>();
  readonly #paused = new Set<Client>();

  constructor(serve: (client: Client) => Promise<void>, log: Log) {
    this.#serve = serve;
    this.#log = log;
  }

  accept(socket: Socket): void {
    const client: Client = new Client(socket, (isPaused) => this.#notePause(client, isPaused));
    if (this.#all.size >= MOST_CLIENTS) {
      // A client that says nothing makes way for the new one. If all are at work, the new one is turned away.
      const silent = [...this.#all].find((other) => !other.hasAsked);
      if (!silent) return client.drop();
      this.#all.delete(silent);
      silent.drop();
    }
    this.#all.add(client);
    socket.on('close', () => this.#all.delete(client));
    this.#serve(client).catch((error: unknown) => {
      if (!client.signal.aborted)
        this.#log(`a request failed: ${error instanceof Error ? error.stack : String(error)}`);
      client.drop();
    });
  }

  dropAll(): void {
    for (const client of this.#all) client.drop();
  }

  #notePause(client: Client, isPaused: boolean): void {
    if (!isPaused) return void this.#paused.delete(client);
    this.#paused.add(client);
    const [longest] = this.#paused;
    if (!longest || this.#paused.size <= MOST_PAUSED) return;
    this.#paused.delete(longest);
    longest.drop();
  }
}

/** One connection, which carries one request and its answer. */
export class Client {
  hasAsked = false;
  readonly #socket: Socket;
  readonly #onPause: (isPaused: boolean) => void;
  readonly #gone = new AbortController();

  constructor(socket: Socket, onPause: (isPaused: boolean) => void) {
    this.#socket = socket;
    this.#onPause = onPause;
    socket.on('error', () => undefined).on('close', () => this.#gone.abort('the client has gone'));
  }

  /** Aborted when the connection has closed. */
  get signal(): AbortSignal {
    return this.#gone.signal;
  }

  /** Reads up to the first line break. Gives undefined if the client leaves first, or is too slow. */
  request(): Promise<Buffer | undefined> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      const timer = setTimeout(() => this.drop(), REQUEST_WITHIN_MS);
      const stopReading = (): void => {
        clearTimeout(timer);
        // The socket keeps flowing, so whatever else the client sends is thrown away.
        this.#socket.off('data', onData);
      };
      const finish = (): void => {
        stopReading();
        this.hasAsked = size > 0 && !this.#socket.destroyed;
        resolve(this.hasAsked ? Buffer.concat(chunks) : undefined);
      };
      const onData = (chunk: Buffer): void => {
        const end = chunk.indexOf('\n');
        chunks.push(end < 0 ? chunk : chunk.subarray(0, end));
        size += end < 0 ? chunk.length : end;
        if (size > MOST_REQUEST_BYTES) {
          stopReading();
          reject(new AlcoveError('limit', 'a request may have 1 MiB at most'));
        } else if (end >= 0) {
          finish();
        }
      };
      this.#socket.on('data', onData).once('end', finish).once('close', finish);
    });
  }

  /** For something short, which need not wait for the reader. */
  sendNow(data: Buffer | string): void {
    if (this.#socket.writable) this.#socket.write(data);
  }

  /** Tells a client that waits that the work goes on. If the client has vanished, this is also what notices. */
  sendSignOfLife(data: Buffer | string): void {
    if (this.#socket.writableLength === 0) this.sendNow(data);
  }

  /** Waits until the client has taken the data, so that a slow reader slows its search and fills no memory. */
  async send(data: Buffer | string): Promise<void> {
    this.sendNow(data);
    if (this.#socket.writableLength > 0) await this.#untilTaken();
    if (this.#socket.destroyed) throw new AlcoveError('cancelled', 'the client has gone');
  }

  /** Closes the connection once the client has taken all that was sent. */
  async end(): Promise<void> {
    if (this.#socket.writableLength > 0) await this.#untilTaken();
    this.drop();
  }

  drop(): void {
    this.#socket.destroy();
  }

  async #untilTaken(): Promise<void> {
    const timer = setTimeout(() => this.#onPause(true), PAUSED_AFTER_MS);
    // The callback of a write comes after those of all earlier writes, and also if the connection is lost.
    await new Promise((resolve) => this.#socket.write('', resolve));
    clearTimeout(timer);
    this.#onPause(false);
  }
}
