import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../../base/installation.ts';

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
}

const load = createRequire(join(packageRoot, 'package.json'));
let loaded: Addon | undefined;

/** Throws if the package has no binary for this machine, or libfuse 2 is missing. */
export function loadAddon(): Addon {
  const entry = load.resolve('fuse-native');
  loaded ??= (createRequire(entry)('node-gyp-build') as (folder: string) => Addon)(dirname(entry));
  return loaded;
}
