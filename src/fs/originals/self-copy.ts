// `cp song.mp3 view/` opens the original, and then empties its copy's destination, which is the same file. Off a mount,
// `cp` sees that the two have one device and inode. Through a mount it can't, so the mount looks at what `cp` has open.
// A move is worse: `mv -b` and file managers save the copy over the original, and then remove their source.
import fs from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { fromBytes, fsPath, isWithin } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { Caller, RealFile, ViewContext } from '../views/view.ts';
import { onShare } from './share-queue.ts';

const statFile = promisify(fs.fstat);

/** How long to wait for a share that the caller has a file open on. */
const SHARE_TIMEOUT_MS = 2000;
const COMPARED_BYTES = 65_536;

/** A descriptor that another process has open for reading. */
export interface Reader {
  /** What leads to the file: its link in /proc, while that lasts. */
  link: string;
  path: string;
  /** Of its mount, in the process's own table. */
  mountId?: string;
}

/** What the process that is about to empty the original at `path` is reading. */
export function readersFor(caller: Caller | undefined, path: string): Reader[] {
  return (caller?.pid ? readersIn(String(caller.pid)) : undefined) ?? likelyReadersOf(path);
}

/**
 * What a process that makes a file may be copying into it. These can be looked at after it has closed them.
 * A caller that is not known must be among the processes that are waiting for a FUSE mount.
 */
export function sourcesOf(caller: Caller | undefined): Reader[] {
  const candidates = caller?.pid ? [String(caller.pid)] : otherProcesses().filter(isWaitingForFuse);
  return candidates.flatMap(sourcesIn);
}

/** `wchan` names the kernel function in which a thread sleeps. */
function isWaitingForFuse(pid: string): boolean {
  const threads = unlessHidden(() => fs.readdirSync(`/proc/${pid}/task`)) ?? [];
  return threads.some((thread) => {
    const sleepingIn = unlessHidden(() => fs.readFileSync(`/proc/${pid}/task/${thread}/wchan`, 'latin1')) ?? '';
    return /request_wait_answer|fuse_\w*request/.test(sleepingIn);
  });
}

function sourcesIn(pid: string): Reader[] {
  const readers = readersIn(pid) ?? [];
  if (readers.length === 0) return [];
  // Removing a source in one of our mounts deletes nothing. The caller may know them by other paths, as in a container.
  const table = unlessHidden(() => fs.readFileSync(`/proc/${pid}/mountinfo`, 'latin1')) ?? '';
  const ownLines = table.split('\n').filter((line) => line.includes(` - ${ALCOVE_FS} `));
  const ownIds = new Set<string | undefined>(ownLines.map((line) => line.split(' ', 1)[0]));
  return readers.filter(({ mountId }) => !ownIds.has(mountId)).map(({ path }) => ({ link: path, path }));
}

/** Throws if one of `candidates` is `file` itself, reached by another way than the mount. */
export async function refuseCopyOntoItself(
  file: RealFile,
  path: string,
  candidates: Reader[],
  { mountPath, log }: Pick<ViewContext, 'mountPath' | 'log'>,
): Promise<void> {
  const stats = await onShare(file.share, () => statFile(file.fd, { bigint: true }));
  if (stats.size === 0n) return;
  const readers = candidates.filter((reader) => !isWithin(reader.path, mountPath));
  const mounts = readers.length > 0 ? readMountTable() : [];
  for (const reader of readers) {
    if (reader.path !== path && !(await isSameFile(reader, file, stats, mounts))) continue;
    log(
      `refused to empty or replace ${path}: a program is reading it as ${reader.path}, as when a file is copied onto itself`,
    );
    throw new AlcoveError('EBUSY', `${path} would be copied onto itself`);
  }
}

/** Undefined if the process may not be looked at. `atStart` picks descriptors from which nothing has been read. */
function readersIn(pid: string, { atStart = false, name = '' } = {}): Reader[] | undefined {
  return unlessHidden(() => fs.readdirSync(`/proc/${pid}/fd`))?.flatMap((fd) => {
    const link = `/proc/${pid}/fd/${fd}`;
    const path = unlessHidden(() => fromBytes(fs.readlinkSync(link, 'buffer'))) ?? '';
    if (!path.startsWith('/') || /^\/dev\/(?!shm\/)/.test(path) || !path.endsWith(name)) return [];
    const info = unlessHidden(() => fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'latin1')) ?? '';
    const flags = parseInt(/^flags:\s*(\d+)/m.exec(info)?.[1] ?? '1', 8);
    const isReading = (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) === 0;
    return isReading && (!atStart || /^pos:\s*0$/m.test(info))
      ? { link, path, mountId: /^mnt_id:\s*(\d+)/m.exec(info)?.[1] }
      : [];
  });
}

/** For when the caller is not known: any process that has just opened a file of this name. */
function likelyReadersOf(path: string): Reader[] {
  return otherProcesses().flatMap((pid) => readersIn(pid, { atStart: true, name: `/${basename(path)}` }) ?? []);
}

function otherProcesses(): string[] {
  return fs.readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && Number(pid) !== process.pid);
}

/** A process may end at any moment, and another user's is closed to us. */
function unlessHidden<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

async function isSameFile(reader: Reader, file: RealFile, own: fs.BigIntStats, mounts: Mount[]): Promise<boolean> {
  const mount = mountHolding(mounts, reader.path);
  const share = mount && mayHang(mount) ? mount.path : undefined;
  const compare = async (): Promise<boolean> => {
    const other = await onShare(share, () => fs.promises.stat(fsPath(reader.link), { bigint: true }));
    if (other.dev === own.dev) return other.ino === own.ino;
    // Another mount, a pool or a share can show the same file on a device of its own.
    const isAlike = other.isFile() && other.size === own.size && other.mtimeNs === own.mtimeNs;
    if (!isAlike || other.ctimeNs !== own.ctimeNs) return false;
    const start = await onShare(share, () => startOf(reader.link));
    return start.equals(await onShare(file.share, () => startOf(`/proc/self/fd/${file.fd}`)));
  };
  const answer = compare().catch(() => false);
  if (share === undefined) return answer;
  // When a share does not answer, a file of the same name is taken to be the same file.
  const guess = basename(reader.path) === basename(fromBytes(fs.readlinkSync(`/proc/self/fd/${file.fd}`, 'buffer')));
  return Promise.race([answer, sleep(SHARE_TIMEOUT_MS, guess, { ref: false })]);
}

async function startOf(link: string): Promise<Buffer> {
  const handle = await fs.promises.open(fsPath(link), 'r');
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(COMPARED_BYTES), 0, COMPARED_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
