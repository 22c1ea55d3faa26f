import fs from 'node:fs';
import { promisify } from 'node:util';
import { onShare } from '../originals/share-queue.ts';
import type { Awaitable, Caller, RealFile, VirtualFile } from '../views/view.ts';

const read = promisify(fs.read);
const write = promisify(fs.write);
const ftruncate = promisify(fs.ftruncate);
const fsync = promisify(fs.fsync);
const fstat = promisify(fs.fstat);
const close = promisify(fs.close);

/**
 * The flags of an open that reach the view. O_DIRECT and O_NOFOLLOW are about the name in the mount, and not about the
 * original. O_APPEND would send the pages of a mapping to the end of the file, so each write says whether it appends.
 */
export const PASSED_FLAGS = fs.constants.O_WRONLY | fs.constants.O_RDWR | fs.constants.O_SYNC;

/** What a back end does with any open file. */
export interface FileAccess extends VirtualFile {
  truncate?(size: number, caller?: Caller): Awaitable<void>;
  sync?(): Promise<void>;
}

/** On a local disk a blocking call is quicker than a trip through the thread pool. */
export async function statOf({ fd, share }: RealFile): Promise<fs.BigIntStats> {
  if (share === undefined) return fs.fstatSync(fd, { bigint: true });
  return onShare(share, () => fstat(fd, { bigint: true }));
}

export function identityOf({ dev, ino }: fs.BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Writes at the end of the file, wherever that is by then. */
export function appendTo({ fd, share }: RealFile, buffer: Buffer): Promise<number> {
  return onShare(share, async () => {
    const { O_WRONLY, O_APPEND } = fs.constants;
    const file = await fs.promises.open(`/proc/self/fd/${fd}`, O_WRONLY | O_APPEND);
    return (await file.write(buffer).finally(() => file.close())).bytesWritten;
  });
}

/** `writable`: closing may have to wait for the disk. The direct back end reads and writes the descriptor itself. */
export function accessTo(file: RealFile, writable = true): FileAccess {
  const { fd, share } = file;
  return {
    read: (buffer, position) => onShare(share, () => readFully(fd, buffer, position)),
    write: async (buffer, position) =>
      (await onShare(share, () => write(fd, buffer, 0, buffer.length, position))).bytesWritten,
    async truncate(size, caller) {
      await file.beforeTruncate?.(size, caller);
      await onShare(share, () => ftruncate(fd, size));
    },
    flush: () => file.onFlush?.(),
    sync: () => onShare(share, () => fsync(fd)),
    async close() {
      try {
        if (share === undefined && !writable) fs.closeSync(fd);
        else await onShare(share, () => close(fd));
      } finally {
        await file.onClose?.();
      }
    },
  };
}

/** The kernel takes a short count for the end of the file. */
async function readFully(fd: number, buffer: Buffer, position: number): Promise<number> {
  let done = 0;
  while (done < buffer.length) {
    const { bytesRead } = await read(fd, buffer, done, buffer.length - done, position + done);
    if (bytesRead === 0) break;
    done += bytesRead;
  }
  return done;
}
