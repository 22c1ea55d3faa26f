// Puts a new file in an original's place in one step, with the original's mode, owner and extended attributes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { basename } from 'node:path';
import { temporaryFor } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { nativeAddon } from '../native.ts';
import { copyExtendedAttributes, withAcl } from '../originals/acl.ts';
import { type Original, pathOfDescriptor, realPathOf } from '../originals/originals.ts';
import { findProgram } from '../programs.ts';
import { setFileTimes } from '../set-times.ts';
import { noteHiddenCopy } from './unsaved-folder.ts';

const { O_DIRECTORY, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = fs.constants;
/** Makes a file that has no name, and so vanishes with the process. */
const O_TMPFILE = 0o20000000 | O_DIRECTORY;
const CHUNK_BYTES = 1 << 20;

/** An original, held open with its folder, so that no link put in later can lead the save elsewhere. */
interface Place {
  folder: FileHandle;
  original: FileHandle;
  /** The original's path by way of the folder's descriptor. */
  path: string;
}

/**
 * Replaces the original with the file at `source`. If the file itself can be moved there, `onMoved` is called in the
 * same turn. On another disk it is copied, and `source` is left as it is.
 */
export function replaceOriginal(source: string, original: Original, paths: Paths, onMoved: () => void): Promise<void> {
  return withPlace(source, original, O_RDONLY, async (file, place) => {
    if (!nativeAddon()) await refuseIfHasAcl(original, place);
    const isLocal = original.folder.calls.share === undefined;
    const moved = isLocal && (await moveOver(source, file, place, onMoved));
    if (!moved) await copyOver(file, place, temporaryFor(realPathOf(original)), paths);
    await place.folder.sync().catch(unlessUnsupported);
  });
}

/** Writes the file at `source` into the original. A crash can leave half of it, so keep the old contents elsewhere. */
export function overwriteOriginal(source: string, original: Original): Promise<void> {
  return withPlace(source, original, O_WRONLY, async (file, place) => {
    await copyContents(file.fd, place.original);
    await place.original.sync();
  });
}

/** Makes `to` hold just what `from` holds. Stretches of zeros past its old end stay holes. */
export async function copyContents(from: number, to: FileHandle): Promise<void> {
  const oldSize = (await to.stat()).size;
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const zeros = Buffer.alloc(CHUNK_BYTES);
  let position = 0;
  for (;;) {
    const chunk = await readAt(from, buffer, position);
    if (chunk.length === 0) break;
    const isHole = position >= oldSize && chunk.equals(zeros);
    for (let done = 0; !isHole && done < chunk.length;) {
      done += (await to.write(chunk, done, chunk.length - done, position + done)).bytesWritten;
    }
    position += chunk.length;
  }
  await to.truncate(position);
}

/** Whether the file at `source` holds just what the original holds. */
export function hasSameContents(source: string, original: Original): Promise<boolean> {
  return withPlace(source, original, O_RDONLY, async (file, place) => {
    if ((await file.stat()).size !== (await place.original.stat()).size) return false;
    const ours = Buffer.allocUnsafe(CHUNK_BYTES);
    const theirs = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let position = 0; ;) {
      const chunk = await readAt(place.original.fd, theirs, position);
      if (chunk.length === 0) return true;
      if (!chunk.equals(await readAt(file.fd, ours.subarray(0, chunk.length), position))) return false;
      position += chunk.length;
    }
  });
}

function readAt(fd: number, buffer: Buffer, position: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    fs.read(fd, buffer, 0, buffer.length, position, (error, count) =>
      error ? reject(error) : resolve(buffer.subarray(0, count)),
    );
  });
}

async function withPlace<T>(
  source: string,
  original: Original,
  flags: number,
  work: (file: FileHandle, place: Place) => Promise<T>,
): Promise<T> {
  const handles: FileHandle[] = [];
  const open = async (path: string, how: number): Promise<FileHandle> => {
    const handle = await fs.promises.open(fsPath(path), how | O_NOFOLLOW | O_NONBLOCK);
    handles.push(handle);
    return handle;
  };
  try {
    const folder = await open(original.folder.real, O_RDONLY | O_DIRECTORY);
    const path = `/proc/self/fd/${folder.fd}/${original.name}`;
    const place = { folder, path, original: await open(path, flags) };
    // FAT may spell the path in another case.
    const isSameFolder = pathOfDescriptor(folder.fd).toLowerCase() === original.folder.real.toLowerCase();
    if (!isSameFolder || !(await place.original.stat()).isFile()) {
      throw new AlcoveError('ENOENT', `${realPathOf(original)} is no longer the file that was listed`);
    }
    return await work(await open(source, O_RDONLY), place);
  } finally {
    await Promise.allSettled(handles.map((handle) => handle.close()));
  }
}

/** Without the addon an ACL can't be copied, and the mode alone would give the group what only named users had. */
async function refuseIfHasAcl(original: Original, place: Place): Promise<void> {
  const { mode, uid, gid } = await place.original.stat();
  const plain = { mode: mode & 0o777, uid, gid };
  const narrowed = await withAcl(plain, realPathOf(original), undefined, uid);
  if (narrowed.mode !== plain.mode) throw new AlcoveError('EPERM', "its ACL can't be kept without Alcove's addon");
}

/** False if the two are on different mounts. */
async function moveOver(source: string, file: FileHandle, place: Place, onMoved: () => void): Promise<boolean> {
  if ((await file.stat()).dev !== (await place.original.stat()).dev) return false;
  await copyAccess(place.original, file);
  await file.sync();
  try {
    fs.renameSync(fsPath(source), fsPath(place.path));
    onMoved();
    return true;
  } catch (error) {
    if (codeOf(error) === 'EXDEV') return false;
    throw error;
  }
}

/** `hiddenPath` is the name beside the original that the copy has just before it takes the original's. */
async function copyOver(file: FileHandle, place: Place, hiddenPath: string, paths: Paths): Promise<void> {
  const folder = `/proc/self/fd/${place.folder.fd}`;
  const hidden = `${folder}/${basename(hiddenPath)}`;
  const fill = async (copy: FileHandle): Promise<void> => {
    await copyContents(file.fd, copy);
    await copyExtendedAttributes(file.fd, copy.fd).catch(() => undefined);
    const { atimeNs, mtimeNs } = await file.stat({ bigint: true });
    setFileTimes(`/proc/self/fd/${copy.fd}`, atimeNs, mtimeNs);
    await copyAccess(place.original, copy);
    await copy.sync();
  };
  const deleteNote = noteHiddenCopy(paths, hiddenPath);
  try {
    // Where the disk allows it, the copy has no name until it is whole, so that a kill leaves nothing behind.
    const nameless = await fs.promises.open(folder, O_TMPFILE | O_RDWR, 0o600).catch(() => undefined);
    const isNamed =
      nameless &&
      (await fill(nameless)
        .then(() => giveName(nameless, place.folder, basename(hidden)))
        .finally(() => nameless.close()));
    if (!isNamed) {
      const named = await fs.promises.open(hidden, 'wx', 0o600);
      await fill(named).finally(() => named.close());
    }
    await fs.promises.rename(hidden, fsPath(place.path));
  } catch (error) {
    // If the copy can't be removed now, its note stays.
    await fs.promises.rm(hidden, { force: true }).then(deleteNote, () => undefined);
    throw error;
  }
  deleteNote();
}

/** Node can't link a descriptor, but `ln` can. False if that fails, as with BusyBox. */
async function giveName(file: FileHandle, folder: FileHandle, name: string): Promise<boolean> {
  const ln = spawn(findProgram('ln') ?? 'ln', ['-L', '/proc/self/fd/3', `/proc/self/fd/4/${name}`], {
    stdio: ['ignore', 'ignore', 'ignore', file.fd, folder.fd],
  });
  const [code] = await once(ln, 'close').catch(() => [1]);
  return code === 0;
}

/** Throws if the owner, the group or the mode can't be kept. FAT and some shares give every file the same ones. */
async function copyAccess(from: FileHandle, to: FileHandle): Promise<void> {
  const { uid, gid, mode } = await from.stat();
  const own = await to.stat();
  if (own.uid !== uid || own.gid !== gid) {
    await to.chown(uid, gid).catch(() => {
      throw new AlcoveError('EPERM', `a new file can't be given its owner and group (${uid}:${gid})`);
    });
  }
  await copyExtendedAttributes(from.fd, to.fd);
  if ((await to.stat()).mode !== mode) await to.chmod(mode & 0o7777);
}

/** Some file systems can't sync a folder. */
function unlessUnsupported(error: unknown): void {
  if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
}
