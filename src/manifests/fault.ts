import type { KeyPath } from './parse.ts';

/** Something wrong with a value, not yet placed in its file. */
export interface Fault {
  at: KeyPath;
  /** The key is at fault, not its value. */
  key?: boolean;
  message: string;
  remedy?: string;
}

/** `spec.dirs[0]`. */
export function wayText(way: KeyPath): string {
  return way.map((step, at) => (typeof step === 'number' ? `[${step}]` : at ? `.${step}` : step)).join('');
}
