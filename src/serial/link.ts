import { problemOf, sentenceOf } from '../base/error.ts';
import type { Playing } from '../mister/now-playing.ts';
import { speakPeek } from './peek.ts';
import { openPort, type Port } from './port.ts';
import type { Conversation, Protocol } from './protocol.ts';
import type { Records } from './records.ts';
import { speakTty2oled } from './tty2oled.ts';

const PROTOCOLS = { peek: speakPeek, tty2oled: speakTty2oled } satisfies Record<string, Protocol>;

/** Looking for a device is one `stat`, so there is no need to back off. */
const POLL_MS = 500;

export interface LinkSettings {
  device: string;
  baud: number;
  protocol: keyof typeof PROTOCOLS;
}

interface Connection {
  port: Port;
  conversation: Conversation;
  told?: Playing;
  telling?: boolean;
}

/** Keeps a device connected whenever it is there, and told of the core and the game. */
export class Link {
  /** What the link is doing, or what it waits for. */
  detail = '';
  readonly #settings: LinkSettings;
  readonly #records: Records;
  readonly #log: (line: string) => void;
  #state: Playing = { core: '', game: '' };
  #connection?: Connection;
  #timer?: NodeJS.Timeout;
  #stopped = false;

  constructor(settings: LinkSettings, records: Records, log: (line: string) => void) {
    this.#settings = settings;
    this.#records = records;
    this.#log = log;
  }

  get connected(): boolean {
    return this.#connection !== undefined;
  }

  /** Resolves after the first try, and goes on trying. */
  async start(): Promise<void> {
    if (!this.#connection) await this.#connect();
    // serialport takes the empty reads of an unplugged device for a pause, and would read on for ever.
    else if (!this.#connection.port.isPresent()) await this.#connection.port.close();
    if (this.#stopped) await this.#connection?.port.close();
    else this.#timer = setTimeout(() => void this.start(), POLL_MS);
  }

  show(state: Playing): void {
    this.#state = state;
    if (this.#connection) void this.#tell(this.#connection);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    await this.#connection?.port.close();
  }

  async #connect(): Promise<void> {
    const { device, baud, protocol } = this.#settings;
    try {
      const port = await openPort(device, baud);
      const line = { send: (bytes: Buffer) => port.send(bytes), log: this.#log, records: this.#records };
      this.#connection = { port, conversation: PROTOCOLS[protocol](line) };
      this.#setDetail(`connected to ${device} at ${baud} baud`);
      void this.#tell(this.#connection);
      void this.#listen(this.#connection);
    } catch (error) {
      this.#setDetail(sentenceOf(problemOf(error)));
    }
  }

  async #listen({ port, conversation }: Connection): Promise<void> {
    for await (const bytes of port.received) await conversation.receive?.(bytes);
    await port.close();
    this.#connection = undefined;
    if (!this.#stopped) this.#setDetail(`${this.#settings.device} is not connected`);
  }

  /** A device that is slow to read is told only the latest state, so nothing piles up for it. */
  async #tell(connection: Connection): Promise<void> {
    if (connection.telling) return;
    connection.telling = true;
    while (connection.told !== this.#state) {
      const before = connection.told;
      connection.told = this.#state;
      await connection.conversation.announce(connection.told, before);
    }
    connection.telling = false;
  }

  #setDetail(detail: string): void {
    // The first state is not logged, since the worker's own first line has it.
    if (this.detail && detail !== this.detail) this.#log(detail);
    this.detail = detail;
  }
}
