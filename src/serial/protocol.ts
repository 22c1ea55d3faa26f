import type { Playing } from '../mister/now-playing.ts';
import type { Records } from './records.ts';

/** One connection to a device. */
export interface Line {
  /** Resolves when the port has taken the bytes. */
  send(bytes: Buffer): Promise<void>;
  log(line: string): void;
  records: Records;
  baud: number;
  misterRoot: string;
}

/** What is said over one connection. Calls to one method never overlap. */
export interface Conversation {
  /** `before` is what the device was last told, or undefined when it has just been connected. */
  announce(now: Playing, before: Playing | undefined): Promise<void>;
  /** Asked twice a second. If so, `announce` is called although the core and the game are the same. */
  hasMoreToSay?(): boolean;
  /** Without it, nothing is read from the port. */
  receive?(bytes: Buffer): Promise<void>;
}

export interface Protocol {
  /** Whether closing the port drops its DTR signal. */
  hangsUp: boolean;
  speak(line: Line): Conversation;
  /** The port that the device's own software is set up for. */
  usualPort?(misterRoot: string): { device: string; baud: number };
  /** What `status` should tell the user. */
  warnings?(device: string, misterRoot: string): string[];
}
