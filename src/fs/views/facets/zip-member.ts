import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { fsPath } from '../../../base/bytes.ts';
import { contentStamp } from '../../../base/change-stamp.ts';
import { AlcoveError } from '../../../base/error.ts';
import { zipContents, zipDataStart, type ZipMember } from '../../../indexers/archives/zip.ts';
import { FOR_READING } from '../../../indexers/games/containers.ts';
import { refusal } from '../../mount/errno.ts';
import type { VirtualFile } from '../view.ts';

/** The kernel's read-ahead arrives a little out of order, and a loader looks back at a header. */
const KEPT_BYTES = 1024 * 1024;

/** A ROM in the zip at `real`, unpacked as it is read. `stamp` is what the zip looked like when it was listed. */
export async function openMember(
  real: string,
  stamp: string,
  member: ZipMember,
): Promise<Required<Pick<VirtualFile, 'read' | 'close'>>> {
  const file = await open(fsPath(real), FOR_READING);
  let dataStart: number;
  try {
    if (contentStamp(await file.stat({ bigint: true })) !== stamp) throw refusal('ESTALE');
    dataStart = await zipDataStart(file, member);
  } catch (error) {
    await file.close();
    throw error;
  }
  let stream: Readable | undefined;
  let chunks: AsyncIterator<Buffer> | undefined;
  let kept: Buffer[] = [];
  // `kept` holds the unpacked bytes from `from` up to `to`.
  let from = 0;
  let to = 0;
  const unpack = async (buffer: Buffer, position: number): Promise<number> => {
    if (!chunks || position < from) {
      stream?.destroy();
      stream = await zipContents(file, member);
      chunks = stream[Symbol.asyncIterator]();
      kept = [];
      from = 0;
      to = 0;
    }
    while (to < position + buffer.length) {
      const next = await chunks.next();
      if (next.done) throw new AlcoveError('damaged', `${member.path} in ${real} is cut off`);
      kept.push(next.value);
      to += next.value.length;
      while (from + kept[0]!.length <= Math.min(position, to - KEPT_BYTES)) from += kept.shift()!.length;
    }
    let at = from;
    for (const chunk of kept) {
      if (at + chunk.length > position && at < position + buffer.length) {
        chunk.copy(buffer, Math.max(0, at - position), Math.max(0, position - at));
      }
      at += chunk.length;
    }
    return buffer.length;
  };
  // Reads share one stream, so they run one after another.
  let lastRead: Promise<unknown> = Promise.resolve();
  return {
    async read(whole, position) {
      const buffer = whole.subarray(0, Math.max(0, member.size - position));
      if (buffer.length === 0) return 0;
      if (member.method === 0) return (await file.read(buffer, 0, buffer.length, dataStart + position)).bytesRead;
      const done = lastRead.then(() => unpack(buffer, position));
      lastRead = done.catch(() => undefined);
      return done;
    },
    async close() {
      await lastRead;
      stream?.destroy();
      await file.close();
    },
  };
}
