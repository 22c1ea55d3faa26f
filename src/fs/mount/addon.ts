import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../base/installation.ts';

/** The C side's record of a request. It is handed back with the reply. */
export type FuseRequest = Buffer;

export type Signal = (request: FuseRequest, result: number, ...values: unknown[]) => void;

/**
 * fuse-native's addon. Its JavaScript layer is passed over: that unmounts through a shell, drops options, and repacks
 * every reply.
 */
export interface Addon {
  [operation: `op_${string}`]: number;
  [reply: `fuse_native_signal_${string}`]: Signal;
  sizeof_fuse_thread_t: number;
  fuse_native_mount(
    path: string,
    options: string,
    state: Buffer,
    receiver: object,
    allocate: (size: number) => Buffer,
    handlers: unknown[],
    implemented: Uint32Array,
  ): void;
  /** Only in the patched build. Calls back when the mount table changes, and when the kernel ends the connection. */
  alcove_watch?(callback: () => void): void;
  /** Only in the patched build. Gives an errno, or 0. */
  alcove_set_times?(path: Buffer, times: BigInt64Array, follow: number): number;
  /** Only in the patched build. A file's POSIX ACL: empty if it has none, undefined if it can't be read. */
  alcove_read_acl?(path: Buffer): Promise<Buffer | undefined>;
  /** Only in the patched build. Answers one coming lookup; with no arguments, takes all such answers back. */
  alcove_foresee?(path?: string, attributes?: Uint32Array): void;
  /** Only in the patched build. Adds names, joined by NUL, to the listing that a request asks for. */
  alcove_list?(request: FuseRequest, names: string, modes: Uint32Array): void;
}

const PATCHED_ADDON = join(packageRoot, 'dist', 'native', `fuse-${process.arch}.node`);

const load = createRequire(join(packageRoot, 'package.json'));
let loaded: Addon | undefined;

/** The patched build where there is one that loads, else the package's own. ALCOVE_FUSE_ADDON=stock asks for the latter. */
export function loadAddon(): Addon {
  return (loaded ??= patchedAddon() ?? stockAddon());
}

export function isPatched(addon: Addon): boolean {
  return addon.alcove_watch !== undefined;
}

export function patchedAddon(): Addon | undefined {
  if (process.env.ALCOVE_FUSE_ADDON === 'stock' || !existsSync(PATCHED_ADDON)) return undefined;
  try {
    return load(PATCHED_ADDON) as Addon;
  } catch {
    return undefined;
  }
}

function stockAddon(): Addon {
  const entry = load.resolve('fuse-native');
  return (createRequire(entry)('node-gyp-build') as (folder: string) => Addon)(dirname(entry));
}
