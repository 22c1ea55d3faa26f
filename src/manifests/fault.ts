import type { Way } from './parse.ts';

/** Something wrong with a value, not yet placed in its file. */
export interface Fault {
  at: Way;
  /** The key is at fault, not its value. */
  key?: boolean;
  message: string;
  remedy?: string;
}

/** `spec.dirs[0]`. */
export function wayText(way: Way): string {
  return way.map((step, at) => (typeof step === 'number' ? `[${step}]` : at ? `.${step}` : step)).join('');
}
