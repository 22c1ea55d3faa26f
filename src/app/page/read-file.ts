// The one way in which a user's file leaves over HTTP. It runs in a runner, so a dead share costs only that request.
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { fromBytes, fsPath, isWithin, realPath } from '../../base/bytes.ts';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { titleOf } from '../../reports/browse/index-path.ts';
import type { OpenTree } from '../../reports/browse/tree.ts';
import { inputSchema, integerFrom } from '../input.ts';
import { defineOperation, type Listing, type OperationContext } from '../operation.ts';
import { withEntry } from './exact-entry.ts';

const CHUNK_SIZE = 192 * 1024;

export interface FileFacts {
  /** The size of the whole file as it is now. */
  size: number;
  /** In milliseconds since 1970. */
  mtime: number;
}

/**
 * Reads an indexed file. The arguments are the index and the path. The first item has the file's facts, and the others
 * are its bytes in base64: `length` of them from `start`, or the `last` so many.
 */
export const readFile = defineOperation({
  name: 'readFile',
  access: 'read',
  input: inputSchema([2, 2], { start: integerFrom(0), length: integerFrom(0), last: integerFrom(0) }),
  async run({ args, start = 0, length = Infinity, last }, context): Promise<Listing<FileFacts | string>> {
    const path = await withEntry(args, context, pathOnDisk);
    async function* batches(): AsyncGenerator<(FileFacts | string)[]> {
      const file = await openWithoutLinks(path, context);
      try {
        const stats = await file.stat();
        if (!stats.isFile()) throw new AlcoveError('refused', `${path} is not a regular file`);
        yield [{ size: stats.size, mtime: stats.mtimeMs }];
        const first = last === undefined ? start : Math.max(0, stats.size - last);
        const end = Math.min(stats.size, first + length);
        const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
        for (let at = first; at < end;) {
          const { bytesRead } = await file.read(chunk, 0, Math.min(CHUNK_SIZE, end - at), at);
          if (bytesRead === 0) throw new AlcoveError('superseded', `${path} shrank while it was read`);
          yield [chunk.toString('base64', 0, bytesRead)];
          at += bytesRead;
        }
      } finally {
        await file.close();
      }
    }
    return { batches: batches() };
  },
  publish: (listing) => listing,
});

/** The real path that an entry must have. The index's own folder may be reached by a link, but nothing below it. */
function pathOnDisk(tree: OpenTree): string {
  const { index, top, snapshot } = tree;
  if (top.type !== 'file') throw new AlcoveError('refused', `${titleOf(tree)} is not a regular file`);
  if (top.member) {
    throw new AlcoveError('refused', `${titleOf(tree)} lies in an archive`, { remedy: 'Download the archive.' });
  }
  if (index.kind === 'Database') {
    const roots = ((snapshot.meta.roots ?? []) as string[]).filter((root) => isWithin(top.path, root));
    const [innermost = '/'] = roots.sort((a, b) => b.length - a.length);
    return join(realPath(innermost), relative(innermost, top.path));
  }
  const root = locateCatalog(index);
  if (root !== undefined) return join(root, top.path);
  const remedy = index.location ? `Fetch it from: ${index.location}` : 'Connect it, and try again.';
  throw new AlcoveError('disconnected', `the disk of ${index.name} is not connected`, { remedy });
}

/** The kernel is asked which file it opened, so a link that is put in place at the last moment is caught too. */
async function openWithoutLinks(path: string, { paths }: OperationContext): Promise<fs.promises.FileHandle> {
  const throughLink = new AlcoveError('refused', `${path} is reached through a link, so it is not served`);
  const ownFolders = [paths.data, runtimeFolder(paths)].filter((folder) => fs.existsSync(fsPath(folder)));
  if (ownFolders.some((folder) => isWithin(path, realPath(folder)))) {
    throw new AlcoveError('refused', `${path} is one of Alcove's private files`);
  }
  // Without O_NONBLOCK, a pipe in the file's place would wait for a writer.
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK, O_NOCTTY } = fs.constants;
  const file = await fs.promises.open(fsPath(path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY).catch((error) => {
    throw codeOf(error) === 'ELOOP' ? throughLink : error;
  });
  const opened = fromBytes(fs.readlinkSync(`/proc/self/fd/${file.fd}`, 'buffer'));
  if (opened === path) return file;
  await file.close();
  throw throughLink;
}
