import { AlcoveError, causeOf } from '../../base/error.ts';
import { isPatched, loadAddon, type FuseRequest } from './addon.ts';
import { EIO, errnoOf } from './errno.ts';
import { AttributePrefetch } from './attribute-prefetch.ts';
import type { LiveView } from './live-view.ts';
import type { OpenFiles } from './open-files.ts';
import { type Call, operationsOn } from './operations.ts';
import { replyTo } from './replies.ts';
import { PATCHED_WIRE, STOCK_WIRE } from './wire.ts';

export interface MountOptions {
  path: string;
  source: string;
  readOnly: boolean;
  allowOther: boolean;
  nonEmpty: boolean;
  noexec: boolean;
  noatime: boolean;
}

/** The addon cuts longer paths and options short without a word. */
const MAX_TEXT = 1023;
const OPERATION_SLOTS = 35;
/** As the patched addon numbers them. */
const CAUSES: Call['cause'][] = ['other', 'lookup', 'superseding'];
const READ_ONLY_OPERATIONS = ['getattr', 'readdir', 'readlink', 'statfs', 'read'];
/** With the tenth of a second for which a prefetched answer is kept, nothing is older than a second. */
const CACHE_SECONDS = 0.9;

function optionText(options: MountOptions, patched: boolean): string {
  const chosen = [
    `fsname=${options.source.replace(/[\\,]/g, '\\$&')}`,
    'subtype=alcove',
    'big_writes',
    `entry_timeout=${CACHE_SECONDS}`,
    'negative_timeout=0',
    // The stock addon can't make the kernel forget a size at an open, and an old size would cut the read short.
    `attr_timeout=${patched ? CACHE_SECONDS : 0}`,
    options.readOnly && 'ro',
    options.allowOther && 'allow_other,default_permissions',
    options.nonEmpty && 'nonempty',
    options.noexec && 'noexec',
    options.noatime && 'noatime',
  ];
  return `-o${chosen.filter(Boolean).join(',')}`;
}

/** Mounts, and answers the kernel from whichever view is current. Resolves when the kernel has made contact. Once a process. */
export function startSession(
  options: MountOptions,
  current: () => LiveView,
  files: OpenFiles,
  log: (line: string) => void,
): Promise<void> {
  const addon = loadAddon();
  const patched = isPatched(addon);
  const wire = patched ? PATCHED_WIRE : STOCK_WIRE;
  const text = optionText(options, patched);
  if (Math.max(Buffer.byteLength(options.path), Buffer.byteLength(text)) > MAX_TEXT) {
    throw new AlcoveError('limit', `${options.path} is too long for a mount point: the limit is ${MAX_TEXT} bytes`);
  }

  const handlers = new Array<unknown>(OPERATION_SLOTS).fill(() => undefined);
  const implemented = new Uint32Array(OPERATION_SLOTS);
  const handle = (name: string, handler: (request: FuseRequest, cause: number, ...args: never[]) => unknown): void => {
    handlers[addon[`op_${name}`]!] = handler;
    implemented[addon[`op_${name}`]!] = 1;
  };

  const prefetch = new AttributePrefetch(addon, wire, files);
  for (const [name, operation] of Object.entries(operationsOn(files, prefetch, wire, log))) {
    const mayChange = !READ_ONLY_OPERATIONS.includes(name);
    const reply = replyTo(name, addon[`fuse_native_signal_${name}`]!, wire);
    const answer = async (request: FuseRequest, cause: number, ...args: never[]): Promise<void> => {
      const live = current();
      live.enter();
      try {
        const call: Call = { view: live.view, request, cause: patched ? CAUSES[cause]! : 'other' };
        const value = await operation(call, ...args);
        if (mayChange) prefetch.forget();
        reply.succeed(request, value, args);
        await call.afterwards?.().catch(() => undefined);
      } catch (error) {
        const errno = errnoOf(error);
        // Nobody hears of a failed release but the log.
        if (errno === undefined || name === 'release') log(`${name} ${wire.text(args[0]!)}: ${causeOf(error)}`);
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
      // The reason went to standard error, though the stock addon loses what fusermount says.
      const remedy = 'Check that the folder is your own and writable, and run `alcove doctor`.';
      throw new AlcoveError('mount-failed', `could not mount ${options.path}`, { remedy });
    }
  });
}
