// Alcove's own addon, which is built from native/. A machine without a C compiler has none.
// Each area that uses it describes its own functions: see fs/native.ts.
import { join } from 'node:path';
import { getSystemErrorName } from 'node:util';
import { toBytes } from './bytes.ts';
import { packageRoot } from './installation.ts';

let loaded: object | undefined | null = null;

/** Undefined if the addon was not built or does not load. */
export function loadAddon<Functions extends object>(): Functions | undefined {
  if (loaded === null) loaded = open();
  return loaded as Functions | undefined;
}

function open(): object | undefined {
  const addon = { exports: {} };
  try {
    process.dlopen(addon, join(packageRoot, 'dist', 'native', `alcove-${process.arch}.node`));
    return addon.exports;
  } catch {
    return undefined;
  }
}

/** Text as the addon takes it: bytes that end with NUL. */
export function cText(text: string): Buffer {
  return toBytes(`${text}\0`);
}

/** A function of the addon that can fail gives a negative errno. This throws it, with the errno's name as `code`. */
export function checked(result: number, syscall: string): number {
  if (result >= 0) return result;
  const code = getSystemErrorName(result);
  throw Object.assign(new Error(`${code}: ${syscall} failed`), { code, errno: result, syscall });
}
