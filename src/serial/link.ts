import { problemOf, sentenceOf } from '../base/error.ts';
import type { Playing } from '../mister/now-playing.ts';
import { speakPeek } from './peek.ts';
import { openPort, type Port } from './port.ts';
import type { Conversation, Line, Protocol } from './protocol.ts';
import { tty2oled } from './tty2oled/protocol.ts';

const PROTOCOLS = { peek: { hangsUp: true, speak: speakPeek }, tty2oled } satisfies Record<string, Protocol>;

/** Looking for a device is one `stat`, so there is no need to back off. */
const POLL_MS = 500;
/** The default of a manifest's `baud`. */
const USUAL_BAUD = 115_200;

export interface LinkSettings {
  device: string;
  baud: number;
  protocol: keyof typeof PROTOCOLS;
  /** The manifest names no device, so the protocol's `usualPort` may. */
  findsPort?: boolean;
}

/** What every connection of a link is given. */
type LinkContext = Pick<Line, 'records' | 'misterRoot' | 'log'>;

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
  readonly #protocol: Protocol;
  readonly #device: string;
  readonly #baud: number;
  readonly #context: LinkContext;
  #state: Playing = { core: '', game: '' };
  #connection?: Connection;
  #timer?: NodeJS.Timeout;
  #stopped = false;

  constructor({ device, baud, protocol, findsPort }: LinkSettings, context: LinkContext) {
    this.#protocol = PROTOCOLS[protocol];
    this.#context = context;
    const usual = findsPort ? this.#protocol.usualPort?.(context.misterRoot) : undefined;
    this.#device = usual?.device ?? device;
    this.#baud = usual && baud === USUAL_BAUD ? usual.baud : baud;
  }

  get warnings(): string[] {
    return this.#protocol.warnings?.(this.#device, this.#context.misterRoot) ?? [];
  }

  get connected(): boolean {
    return this.#connection !== undefined;
  }

  /** Resolves after the first try, and goes on trying. */
  async start(): Promise<void> {
    if (!this.#connection) await this.#connect();
    // serialport takes the empty reads of an unplugged device for a pause, and would read on for ever.
    else if (!this.#connection.port.isPresent()) await this.#connection.port.close();
    else void this.#tell(this.#connection);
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
    const [device, baud] = [this.#device, this.#baud];
    try {
      const port = await openPort(device, baud, this.#protocol.hangsUp);
      const line = { ...this.#context, baud, send: (bytes: Buffer) => port.send(bytes) };
      this.#connection = { port, conversation: this.#protocol.speak(line) };
      this.#setDetail(`connected to ${device} at ${baud} baud`);
      void this.#tell(this.#connection);
      void this.#listen(this.#connection);
    } catch (error) {
      this.#setDetail(sentenceOf(problemOf(error)));
    }
  }

  async #listen({ port, conversation }: Connection): Promise<void> {
    if (conversation.receive) for await (const bytes of port.received) await conversation.receive(bytes);
    else await port.closed;
    await port.close();
    this.#connection = undefined;
    if (!this.#stopped) this.#setDetail(`${this.#device} is not connected`);
  }

  /** A device that is slow to read is told only the latest state, so nothing piles up for it. */
  async #tell(connection: Connection): Promise<void> {
    if (connection.telling) return;
    connection.telling = true;
    while (connection.told !== this.#state || connection.conversation.hasMoreToSay?.()) {
      const before = connection.told;
      connection.told = this.#state;
      await connection.conversation.announce(connection.told, before);
    }
    connection.telling = false;
  }

  #setDetail(detail: string): void {
    // The first state is not logged, since the worker's own first line has it.
    if (this.detail && detail !== this.detail) this.#context.log(detail);
    this.detail = detail;
  }
}
