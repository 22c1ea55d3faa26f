import type { FuseRequest, Signal } from './addon.ts';
import { NO_ATTRIBUTES, type NumberedAttributes, packAttributes } from './wire.ts';

/** Each reply has its own arguments, on failure too. A wrong one makes the addon throw, or leaves the caller waiting. */
export interface Reply {
  /** Throws, having sent nothing, if the value is not what the call needs. */
  succeed(request: FuseRequest, value: unknown, args: unknown[]): void;
  fail(request: FuseRequest, errno: number, args: unknown[]): void;
}

export function replyTo(operation: string, signal: Signal): Reply {
  const carrying = (pack: (value: never) => unknown[], ...blank: unknown[]): Reply => ({
    succeed: (request, value) => signal(request, 0, ...pack(value as never)),
    fail: (request, errno) => signal(request, errno, ...blank),
  });
  switch (operation) {
    case 'getattr':
      return carrying((attributes: NumberedAttributes) => [packAttributes(attributes)], NO_ATTRIBUTES);
    case 'statfs':
      return carrying((figures) => [figures], NO_ATTRIBUTES);
    case 'readdir':
      return carrying((namesAndTypes) => namesAndTypes, [], []);
    case 'readlink':
      return carrying((target) => [target], '');
    case 'open':
    case 'create':
      return carrying((handle) => [handle], 0);
    case 'read':
    case 'write': {
      // The buffer is libfuse's own memory, and the reply takes it back.
      const fail: Reply['fail'] = (request, result, args) => signal(request, result, 0, (args[2] as Buffer).buffer);
      return {
        fail,
        succeed(request, count, args) {
          if (typeof count !== 'number' || !(count >= 0 && count <= (args[2] as Buffer).length)) {
            throw new Error(`the view gave ${String(count)} as a count of bytes`);
          }
          fail(request, count, args);
        },
      };
    }
    default:
      return carrying(() => []);
  }
}
