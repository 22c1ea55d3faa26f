import { causeOf } from '../../../base/error.ts';
import type { MountBackend, MountHost, MountOptions } from '../backend.ts';
import { EIO, errnoOf } from '../errno.ts';
import { mountFailure, refuseIfTooLong } from '../mount-failure.ts';
import { loadAddon, type FuseRequest } from './addon.ts';
import { connectionCheck } from './connection.ts';
import { OpenFiles } from './open-files.ts';
import { operationsOn } from './operations.ts';
import { replyTo } from './replies.ts';

const OPERATION_SLOTS = 35;
const CACHE_SECONDS = 0.9;
/** The addon does not say when its mount has gone. */
const LOOK_EVERY_MS = 400;

/** Serves a view through libfuse 2, which knows files by their paths. */
export const stockBackend: MountBackend = {
  async mount(options, host) {
    const files = new OpenFiles();
    await startSession(options, host, files);
    files.onLastClose = host.onLastClose;
    setInterval(host.onChange, LOOK_EVERY_MS);
    return { hasOpenFiles: () => files.count > 0, isConnected: connectionCheck() };
  },
};

function optionText(options: MountOptions): string {
  const chosen = [
    `fsname=${options.source.replace(/[\\,]/g, '\\$&')}`,
    'subtype=alcove',
    'big_writes',
    'use_ino',
    `entry_timeout=${CACHE_SECONDS}`,
    'negative_timeout=0',
    // The addon can't make the kernel forget a size at an open, and an old size would cut the read short.
    'attr_timeout=0',
    options.readOnly && 'ro',
    options.allowOther && 'allow_other,default_permissions',
    options.nonEmpty && 'nonempty',
    options.noexec && 'noexec',
    options.noatime && 'noatime',
  ];
  return `-o${chosen.filter(Boolean).join(',')}`;
}

/** Mounts, and answers the kernel from whichever view is current. Resolves when the kernel has made contact. Once a process. */
function startSession(options: MountOptions, host: MountHost, files: OpenFiles): Promise<void> {
  const { log } = host;
  const addon = loadAddon();
  const text = optionText(options);
  refuseIfTooLong(text, options.path);

  const handlers = new Array<unknown>(OPERATION_SLOTS).fill(() => undefined);
  const implemented = new Uint32Array(OPERATION_SLOTS);
  const handle = (
    name: string,
    handler: (request: FuseRequest, operation: number, ...args: never[]) => unknown,
  ): void => {
    handlers[addon[`op_${name}`]!] = handler;
    implemented[addon[`op_${name}`]!] = 1;
  };

  for (const [name, operation] of Object.entries(operationsOn(files, log))) {
    const reply = replyTo(name, addon[`fuse_native_signal_${name}`]!);
    const answer = async (request: FuseRequest, _operation: number, ...args: never[]): Promise<void> => {
      const live = host.current();
      live.enter();
      try {
        reply.succeed(request, await operation({ view: live.view, request }, ...args), args);
      } catch (error) {
        const errno = errnoOf(error);
        // Nobody hears of a failed release but the log.
        if (errno === undefined || name === 'release') log(`${name} ${String(args[0])}: ${causeOf(error)}`);
        reply.fail(request, errno ?? EIO, args);
      } finally {
        live.leave();
      }
    };
    handle(name, answer);
  }

  return new Promise((resolve) => {
    handle('init', (request) => {
      addon['fuse_native_signal_init']!(request, 0);
      resolve();
    });
    // The addon keeps the receiver alive, and with it the memory that its threads use.
    const receiver = { state: Buffer.alloc(addon.sizeof_fuse_thread_t) };
    const allocate = (size: number): Buffer => Buffer.alloc(size);
    try {
      addon.fuse_native_mount(options.path, text, receiver.state, receiver, allocate, handlers, implemented);
    } catch {
      // The reason went to standard error, though the addon loses what fusermount says.
      throw mountFailure(options.path);
    }
  });
}
