import type { Position } from '../base/error.ts';

/** The keys and indexes that lead to a value. */
export type KeyPath = (string | number)[];

/** A mistake in a document. It becomes a `Problem` once its line and column have been looked up. */
export interface Fault {
  at: KeyPath;
  /** The mistake is in the key, not in its value. */
  key?: boolean;
  /** The place of the mistake, as if the value were a line of its own. */
  inValue?: Position;
  message: string;
  remedy?: string;
}

const LONGEST_KEY_SHOWN = 200;

/** For example `spec.dirs[0]`. */
export function keyPathText(keyPath: KeyPath): string {
  const steps = keyPath.map((step) => (typeof step === 'number' ? `[${step}]` : `.${keyText(step)}`));
  return steps.join('').replace(/^\./, '');
}

/** A key for a message. A long one is cut, because it may be repeated in the message of every value below it. */
export function keyText(key: string): string {
  return key.length > LONGEST_KEY_SHOWN ? `${key.slice(0, LONGEST_KEY_SHOWN)}…` : key;
}
