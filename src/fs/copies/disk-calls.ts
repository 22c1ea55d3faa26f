// The system calls of the copier that Node lacks, each with its fallback for a machine without the addon.
import { createHash, hash as hashOnce } from 'node:crypto';
import fs from 'node:fs';
import { checked, cText, loadAddon } from '../../base/addon.ts';
import { fsPath } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { setFileTimes } from '../set-times.ts';

/** See native/copying.c. Each gives a negative errno if it fails. */
interface CopyingCalls {
  createInFolder(folder: number, name: Buffer, mode: number): number;
  /** Relative paths count from the open folder. */
  renameNoReplace(folder: number, from: Buffer, to: Buffer): number;
  setOpenFileTimes(fd: number, times: BigInt64Array): number;
  syncFileSystem(fd: number): number;
  startWriteback(fd: number): number;
  reloadFromDisk(fd: number): number;
}

/** Node has it, but its types come only with those of the DOM. */
declare const WebAssembly: { Memory: new (size: { initial: number }) => { buffer: ArrayBuffer } };

export const CHUNK_SIZE = 256 * 1024;

/** Up to this many files are synced one by one. Syncing a whole file system also waits for other programs' writes. */
const FEW_FILES = 8;

/** How a file system says that it lacks a way to rename or to link. */
const UNSUPPORTED = new Set(['EINVAL', 'ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'EPERM', 'EMLINK']);

/** AT_FDCWD: no folder, for paths that are absolute. */
const NO_FOLDER = -100;

const times = new BigInt64Array(2);
let alignedChunk: Buffer | undefined;
let plainChunk: Buffer | undefined;

function addon(): CopyingCalls | undefined {
  return process.env.ALCOVE_PLAIN_FS ? undefined : loadAddon<CopyingCalls>();
}

/** Creates a file in an open folder, and returns its descriptor. Going through /proc would cost more than a small file's bytes. */
export function createIn(folder: number, name: string, mode: number): number {
  const calls = addon();
  if (calls) return checked(calls.createInFolder(folder, cText(name), mode), 'open');
  return fs.openSync(`/proc/self/fd/${folder}/${name}`, 'wx+', mode);
}

/**
 * Gives a file another name. Returns false, and changes nothing, if anything has that name. With the descriptor of a
 * `folder`, both are names in it.
 */
export function renameIfFree(oldName: string, newName: string, folder?: number): boolean {
  const prefix = folder === undefined ? '' : `/proc/self/fd/${folder}/`;
  const [from, to] = [prefix + oldName, prefix + newName];
  for (const rename of [() => renameByFlag(folder ?? NO_FOLDER, oldName, newName), () => renameByLink(from, to)]) {
    try {
      if (rename()) return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      if (!UNSUPPORTED.has(codeOf(error) ?? '')) throw error;
    }
  }
  // FAT through FUSE has neither of the atomic ways, so the best that can be done is to look just before.
  if (fs.lstatSync(fsPath(to), { throwIfNoEntry: false })) return false;
  fs.renameSync(fsPath(from), fsPath(to));
  return true;
}

function renameByFlag(folder: number, from: string, to: string): boolean {
  const calls = addon();
  if (calls) checked(calls.renameNoReplace(folder, cText(from), cText(to)), 'rename');
  return calls !== undefined;
}

function renameByLink(from: string, to: string): boolean {
  fs.linkSync(fsPath(from), fsPath(to));
  fs.unlinkSync(fsPath(from));
  return true;
}

/** The times are in nanoseconds. */
export function setOpenFileTimes(fd: number, atime: bigint, mtime: bigint): void {
  const calls = addon();
  times[0] = atime;
  times[1] = mtime;
  // 64 bits of nanoseconds reach only to the year 2262.
  if (calls && times[0] === atime && times[1] === mtime) checked(calls.setOpenFileTimes(fd, times), 'futimens');
  else setFileTimes(`/proc/self/fd/${fd}`, atime, mtime);
}

/** Makes open files or folders survive a power cut. With `together`, they lie on one file system that can be synced whole. */
export function syncAll(fds: number[], { together }: { together: boolean }): void {
  const calls = addon();
  const [first] = fds;
  if (calls && together && first !== undefined && fds.length > FEW_FILES) {
    checked(calls.syncFileSystem(first), 'syncfs');
    return;
  }
  for (const fd of fds) {
    try {
      fs.fsyncSync(fd);
    } catch (error) {
      // Some file systems can't sync a folder.
      if (codeOf(error) !== 'EINVAL' || !fs.fstatSync(fd).isDirectory()) throw error;
    }
  }
}

/** Lets the disk work on what has been written so far. It is only a hint: the sync that follows reports any failure. */
export function startWriteback(fd: number): void {
  addon()?.startWriteback(fd);
}

/**
 * Prepares to read a synced file from the disk, and not from the kernel's memory of what was written. It gives the
 * function that does the reading. Prepare a whole batch first, so that the disk can fetch the files together.
 */
export function prepareReadBack(
  fd: number,
  size: number,
  algorithm: HashAlgorithm,
): (onBytes: (count: number) => void) => string {
  if (addon()?.reloadFromDisk(fd) !== 0) return (onBytes) => hashDirectly(fd, size, algorithm, onBytes);
  return (onBytes) => hashFromStart(fd, size, algorithm, (plainChunk ??= Buffer.allocUnsafeSlow(CHUNK_SIZE)), onBytes);
}

function hashDirectly(fd: number, size: number, algorithm: HashAlgorithm, onBytes: (count: number) => void): string {
  // O_DIRECT needs memory that starts on a page, which in Node only WebAssembly's does.
  alignedChunk ??= Buffer.from(new WebAssembly.Memory({ initial: CHUNK_SIZE / 65_536 }).buffer);
  let direct: number | undefined;
  try {
    direct = fs.openSync(`/proc/self/fd/${fd}`, fs.constants.O_RDONLY | fs.constants.O_DIRECT);
    return hashFromStart(direct, size, algorithm, alignedChunk, onBytes);
  } catch (error) {
    // The file system has no O_DIRECT, or the file's mode forbids opening it again.
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'EACCES') throw error;
    return hashFromStart(fd, size, algorithm, alignedChunk, onBytes);
  } finally {
    if (direct !== undefined) fs.closeSync(direct);
  }
}

function hashFromStart(
  fd: number,
  size: number,
  algorithm: HashAlgorithm,
  chunk: Buffer,
  onBytes: (count: number) => void,
): string {
  let count = fs.readSync(fd, chunk, 0, chunk.length, 0);
  if (count === size && count < chunk.length) {
    onBytes(count);
    return hashOnce(algorithm, chunk.subarray(0, count));
  }
  const hash = createHash(algorithm);
  for (let position = count; count > 0; position += count) {
    hash.update(chunk.subarray(0, count));
    onBytes(count);
    const isAtEnd = position === size && count < chunk.length;
    count = isAtEnd ? 0 : fs.readSync(fd, chunk, 0, chunk.length, position);
  }
  return hash.digest('hex');
}
