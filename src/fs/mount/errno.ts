import { constants } from 'node:os';
import { codeOf } from '../../base/error.ts';
import type { Attributes, View } from '../views/view.ts';

const NUMBERS = new Map<string | undefined, number>([
  ...Object.entries(constants.errno),
  // The kernel would take this to mean that the mount never supports the call, and stop asking.
  ['ENOSYS', constants.errno.ENOTSUP],
]);

/** Something to throw that refuses a call. It has no stack, which would cost more than the call. */
export function refusal(code: string): Error {
  return { name: 'Refusal', message: code, code } as Error;
}

export function refuse(code = 'EPERM'): never {
  throw refusal(code);
}

/** A method of the view. If the view lacks it, the call is refused. */
export function methodOf<Name extends keyof View>(view: View, name: Name): NonNullable<View[Name]> {
  const method = (view[name] ?? refuse()) as () => unknown;
  return method.bind(view) as NonNullable<View[Name]>;
}

/** The attributes of a name. If there is no such name, the call is refused. */
export async function existing(view: View, path: string): Promise<Attributes> {
  return (await view.stat(path)) ?? refuse('ENOENT');
}

/** The negative number that the kernel wants, or undefined if the error is not a refusal. */
export function errnoOf(error: unknown): number | undefined {
  const number = NUMBERS.get(codeOf(error));
  return number && -number;
}

export const EIO = -constants.errno.EIO;
