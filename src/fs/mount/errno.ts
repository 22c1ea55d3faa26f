import { constants } from 'node:os';
import { codeOf } from '../../base/error.ts';

/** Asks the patched addon to part a name from the open file that it used to mean, and to look the name up again. */
export const SUPERSEDED = 'SUPERSEDED';

const NUMBERS = new Map<string | undefined, number>([
  ...Object.entries(constants.errno),
  // The kernel would take this to mean that the mount never supports the call, and stop asking.
  ['ENOSYS', constants.errno.ENOTSUP],
  [SUPERSEDED, 999],
]);

/** Something to throw that refuses a call. It has no stack, which would cost more than the call. */
export function refusal(code: string): Error {
  return { name: 'Refusal', message: code, code } as Error;
}

/** The negative number that the kernel wants, or undefined if the error is not a refusal. */
export function errnoOf(error: unknown): number | undefined {
  const number = NUMBERS.get(codeOf(error));
  return number && -number;
}

export const EIO = -constants.errno.EIO;
