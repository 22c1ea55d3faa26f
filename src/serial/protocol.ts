import type { Playing } from '../mister/now-playing.ts';
import type { Records } from './records.ts';

/** One connection to a device. */
export interface Line {
  /** Resolves when the port has taken the bytes. */
  send(bytes: Buffer): Promise<void>;
  log(line: string): void;
  records: Records;
}

/** What is said over one connection. Calls to one method never overlap. */
export interface Conversation {
  /** `before` is what the device was last told, or undefined when it has just been connected. */
  announce(now: Playing, before: Playing | undefined): Promise<void>;
  receive?(bytes: Buffer): Promise<void>;
}

export type Protocol = (line: Line) => Conversation;
