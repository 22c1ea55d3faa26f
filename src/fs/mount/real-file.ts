import fs from 'node:fs';
import { promisify } from 'node:util';
import type { RealFile, VirtualFile } from '../views/view.ts';

const read = promisify(fs.read);
const write = promisify(fs.write);
const ftruncate = promisify(fs.ftruncate);
const fsync = promisify(fs.fsync);
const fstat = promisify(fs.fstat);
const close = promisify(fs.close);

/** What the adapter does with any open file. */
export interface FileAccess extends VirtualFile {
  sync?(): Promise<void>;
}

export function statOf({ fd }: RealFile): Promise<fs.BigIntStats> {
  return fstat(fd, { bigint: true });
}

/** The patched addon reads and writes the descriptor itself, and calls only the rest. */
export function accessTo(file: RealFile): FileAccess {
  const { fd } = file;
  return {
    async read(buffer, position) {
      // The kernel takes a short count for the end of the file.
      let done = 0;
      while (done < buffer.length) {
        const { bytesRead } = await read(fd, buffer, done, buffer.length - done, position + done);
        if (bytesRead === 0) break;
        done += bytesRead;
      }
      return done;
    },
    write: async (buffer, position) => (await write(fd, buffer, 0, buffer.length, position)).bytesWritten,
    truncate: (size) => ftruncate(fd, size),
    sync: () => fsync(fd),
    close: () => close(fd).finally(() => file.onClose?.()),
  };
}
