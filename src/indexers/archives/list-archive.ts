import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { basename } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { checkedEncoding } from '../../formats/encodings.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { MemberTree } from './member-tree.ts';
import { HEAD_LENGTH, unlistedPartOf } from './partial-listing.ts';
import { type OnRead, readersFor } from './readers.ts';

/** With members, a warning says that they are not all there is, or that their names may be wrong. */
export type ArchiveListing = { members: Iterable<Entry>; warning?: string } | { warning: string };

/**
 * The members of the archive at `path` in walk order, as entries below `under`, its own path in the catalog.
 * `onRead` is told how far into the file the reading has come. `encoding` is that of a zip's names. Never throws.
 */
export async function listArchive(
  path: string,
  under: string,
  onRead: OnRead = () => {},
  encoding?: string,
): Promise<ArchiveListing> {
  try {
    const { tree, warnings } = await readArchive(path, under, onRead, encoding);
    const members = tree.inWalkOrder();
    return warnings.size === 0 ? { members } : { members, warning: `${under || path}: ${[...warnings].join('; ')}` };
  } catch (error) {
    const isExplained = isSystemError(error) || error instanceof AlcoveError;
    const cause = isExplained ? causeOf(error) : `it is damaged (${causeOf(error)})`;
    return { warning: `${under || path}: kept as a plain file: ${cause}` };
  }
}

/** The warning for an archive that can be listed only in part. It reads just the first bytes. Never throws. */
export async function partialListingWarning(path: string, under: string): Promise<string | undefined> {
  const unlisted = await withFile(path, readHead).then(unlistedPartOf, () => undefined);
  return unlisted && `${under || path}: ${unlisted}`;
}

/** Tries each reader that suits the file. If all fail, the first one's error is thrown, since it is the most exact. */
async function readArchive(
  path: string,
  under: string,
  onRead: OnRead,
  encodingName: string | undefined,
): Promise<{ tree: MemberTree; warnings: Set<string> }> {
  const encoding = encodingName === undefined ? undefined : checkedEncoding(encodingName);
  const name = basename(path);
  const head = await withFile(path, readHead);
  const unlisted = unlistedPartOf(head);
  const errors: unknown[] = [];
  for (const read of readersFor(head, name)) {
    const tree = new MemberTree(under);
    const warnings = new Set(unlisted === undefined ? [] : [unlisted]);
    const warn = (text: string): void => void warnings.add(text);
    try {
      // Each reader gets the file anew, since a program that reads it moves its offset.
      await withFile(path, async (file) => {
        for await (const member of read({ file, name, encoding, onRead, warn })) {
          const isNameless = member.path === '' || member.path === '/';
          if (isNameless && (member.size ?? 0) > 0) warn('listed in part: a member has no name');
          tree.add(member);
        }
      });
      return { tree, warnings };
    } catch (error) {
      if (isSystemError(error) || codeOf(error) === 'limit') throw error;
      errors.push(error);
    }
  }
  throw errors[0];
}

function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}

async function readHead(file: FileHandle): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(HEAD_LENGTH), 0, HEAD_LENGTH, 0);
  return buffer.subarray(0, bytesRead);
}

async function withFile<T>(path: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  // Without O_NONBLOCK, a FIFO that has taken the file's place would hang the scan.
  const file = await open(fsPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
