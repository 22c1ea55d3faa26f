import fs from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { fsPath } from '../../../base/bytes.ts';
import { changeStamp } from '../../../base/change-stamp.ts';
import { AlcoveError, causeOf, type ErrorCode } from '../../../base/error.ts';
import { formatSize } from '../../../base/quantities.ts';
import { type ParsedList, parseList } from '../../../formats/playlists/read.ts';
import { Finder } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { realPathOf } from '../../originals/originals.ts';

const MAX_BYTES = 256 * 1024 * 1024;

export interface ListFile extends ParsedList {
  /** Its path with no link in it. */
  real: string;
  /** Where its relative paths start. */
  folder: CachedFolder;
}

/** Returns a reason if the list's content has changed. A new mtime alone is not a change. */
export type ListCheck = () => Promise<string | undefined>;

/** `onLoad` is called before the list is parsed, which may fail. */
export async function openList(
  file: string,
  finder: Finder,
  mountPath: string | undefined,
  encoding: string | undefined,
  onLoad: (check: ListCheck, size: number) => void,
): Promise<ListFile> {
  const { folder, real } = await locate(file, finder);
  const { bytes, stamp } = await load(file, real);
  onLoad(watcher(file, stamp, sumOf(bytes), mountPath), bytes.length);
  return { ...(await parseList(bytes, file, encoding)), real, folder };
}

/** A function of its own, so that the closure does not keep the list's bytes alive. */
function watcher(file: string, stamp: string | undefined, sum: string, mountPath?: string): ListCheck {
  const changed = `${basename(file)} changed`;
  return async () => {
    try {
      const { real } = await locate(file, new Finder(mountPath, { stamps: false }));
      if (stamp !== undefined && stamp === changeStamp(await fs.promises.stat(fsPath(real)))) return undefined;
      const now = await load(file, real);
      if (sumOf(now.bytes) !== sum) return changed;
      stamp = now.stamp;
      return undefined;
    } catch {
      // The reload will say what is wrong.
      return changed;
    }
  };
}

/** The check for a list that could not even be loaded. */
export function untilReadable(file: string, mountPath: string | undefined): ListCheck {
  return async () => {
    try {
      await load(file, (await locate(file, new Finder(mountPath, { stamps: false }))).real);
      return `${basename(file)} can be read now`;
    } catch {
      return undefined;
    }
  };
}

async function locate(file: string, finder: Finder): Promise<{ folder: CachedFolder; real: string }> {
  const found = await finder.find(file);
  const end = 'miss' in found ? found : await finder.follow(found);
  if ('miss' in end) throw unreadable(file, end.miss === 'absent' ? 'not-found' : 'refused', end.why);
  if (end.observation !== 'file')
    throw unreadable(file, 'bad-input', end.observation === 'dir' ? 'it is a folder' : 'it is not a regular file');
  return { folder: 'miss' in found ? end.folder : found.folder, real: realPathOf(end) };
}

async function load(file: string, real: string): Promise<{ bytes: Buffer; stamp: string | undefined }> {
  try {
    const stats = await fs.promises.stat(fsPath(real));
    if (stats.size <= MAX_BYTES) return { stamp: changeStamp(stats), bytes: await fs.promises.readFile(fsPath(real)) };
  } catch (error) {
    throw unreadable(file, 'refused', causeOf(error));
  }
  throw unreadable(file, 'limit', `it is larger than ${formatSize(MAX_BYTES)}`);
}

export function unreadable(file: string, code: ErrorCode, why: string): AlcoveError {
  return new AlcoveError(code, `the list ${file} can't be read: ${why}`, { remedy: 'Mend it, or correct `lists`.' });
}

function sumOf(bytes: Buffer): string {
  return `${bytes.length} ${crc32(bytes)}`;
}
