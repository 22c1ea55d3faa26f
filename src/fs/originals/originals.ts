import fs from 'node:fs';
import { promisify } from 'node:util';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { changeStamp } from '../../base/change-stamp.ts';
import { AlcoveError } from '../../base/error.ts';
import { nativeAddon } from '../native.ts';
import { setFileTimes } from '../set-times.ts';
import type { Attributes, Awaitable, Caller, RealFile, Space, ViewContext } from '../views/view.ts';
import { type Access, narrowedByFolder } from './access.ts';
import { withAcl } from './acl.ts';
import { below, type CachedFolder } from './folder.ts';
import { type Reader, readersFor, refuseCopyOntoItself } from './self-copy.ts';
import { onShare } from './share-queue.ts';

const { O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = fs.constants;
const openFile = promisify(fs.open);
const closeFile = promisify(fs.close);
const statFile = promisify(fs.fstat);
const truncateFile = promisify(fs.ftruncate);

/** For how long what was learnt of a folder is reused. `open` also checks where its descriptor leads. */
const FRESH_MS = 200;

/** A regular file that a view shows. */
export interface Original {
  folder: CachedFolder;
  name: string;
}

export function realPathOf({ folder, name }: Original): string {
  return below(folder.real, name);
}

/** What `stat` shows of a real file. */
export function realAttributes(stats: fs.BigIntStats): Attributes {
  return {
    type: 'file',
    mode: Number(stats.mode) & 0o777,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    size: Number(stats.size),
    blocks: Number(stats.blocks),
    mtime: stats.mtimeNs,
    atime: stats.atimeNs,
    ctime: stats.ctimeNs,
    nlink: Number(stats.nlink),
    identity: `${stats.dev}:${stats.ino}`,
  };
}

/** The path that a descriptor leads to now. */
export function pathOfDescriptor(fd: number): string {
  return fromBytes(fs.readlinkSync(`/proc/self/fd/${fd}`, 'buffer'));
}

function isRegular(stats: fs.BigIntStats | undefined): stats is fs.BigIntStats {
  return stats !== undefined && (Number(stats.mode) & 0o170000) === 0o100000;
}

/** The quick way, in which the kernel itself refuses a link on the way. Undefined on any failure. */
function openLocal(path: string, flags: number): RealFile | undefined {
  const fd = nativeAddon()?.openWithoutLinks(fsPath(path), flags) ?? -1;
  if (fd < 0) return undefined;
  let stats: fs.BigIntStats | undefined;
  try {
    stats = fs.fstatSync(fd, { bigint: true });
  } finally {
    if (!isRegular(stats)) fs.closeSync(fd);
  }
  return isRegular(stats) ? { fd, statsAtOpen: stats } : undefined;
}

function gone(path: string): AlcoveError {
  return new AlcoveError('ENOENT', `${path} is no longer the file that was listed`);
}

/** The folders that not everybody may enter, from a folder up to the root; undefined if one is no longer a folder. */
type RestrictedFolders = Access[] | undefined;

type OriginalsContext = Pick<ViewContext, 'allowOther' | 'mountPath' | 'log'>;

/** Reaches the real files behind a view. No link is followed: one put in later could lead anywhere, or into the mount. */
export class Originals {
  readonly #context: OriginalsContext;
  readonly #shared: boolean;
  readonly #mounter = process.getuid!();
  readonly #restrictedByFolder = new Map<CachedFolder, RestrictedFolders>();
  #cacheExpires = 0;

  constructor(context: OriginalsContext) {
    this.#context = context;
    this.#shared = context.allowOther;
  }

  /** It returns no promise for a local file in a private mount, since a listing asks for every name. */
  stat(original: Original): Awaitable<Attributes | undefined> {
    if (performance.now() > this.#cacheExpires) this.#forget();
    const { folder } = original;
    if (this.#shared || folder.calls.share !== undefined || !this.#restrictedByFolder.get(folder)) {
      return this.#statWithFolders(original);
    }
    const stats = fs.lstatSync(fsPath(realPathOf(original)), { bigint: true, throwIfNoEntry: false });
    return isRegular(stats) ? realAttributes(stats) : undefined;
  }

  async open(original: Original, flags: number): Promise<RealFile> {
    const path = realPathOf(original);
    const { share } = original.folder.calls;
    if (!this.#isStillLocalFolder(original.folder)) await this.checkFolders(original);
    // Without O_NONBLOCK, a FIFO put in the file's place would block a thread for ever.
    const safeFlags = (flags & ~(O_CREAT | O_EXCL)) | O_NOFOLLOW | O_NONBLOCK;
    const file = (share === undefined && openLocal(path, safeFlags)) || (await this.#openAndCheck(original, safeFlags));
    if (flags & (O_WRONLY | O_RDWR)) {
      file.beforeTruncate = (size, caller) =>
        size === 0 ? refuseCopyOntoItself(file, path, readersFor(caller, path), this.#context) : undefined;
    }
    return file;
  }

  /** Throws unless each folder above the file is still a folder, and no link. */
  async checkFolders(original: Original): Promise<void> {
    this.#forget();
    if (!(await this.#restrictedAbove(original.folder))) throw gone(realPathOf(original));
  }

  /** Call before a save replaces the original. Throws if it is one of the files that the saving program reads. */
  async refuseIfAmong(original: Original, readers: Reader[]): Promise<void> {
    if (readers.length === 0) return;
    await this.withOpenFile(original, O_RDONLY, (file) =>
      refuseCopyOntoItself(file, realPathOf(original), readers, this.#context),
    );
  }

  truncate(original: Original, size: number, caller?: Caller): Promise<void> {
    return this.withOpenFile(original, O_WRONLY, async (file) => {
      await file.beforeTruncate?.(size, caller);
      await onShare(file.share, () => truncateFile(file.fd, size));
    });
  }

  setTimes(original: Original, atime: bigint, mtime: bigint): Promise<void> {
    return this.withOpenFile(original, O_RDONLY, ({ fd }) => setFileTimes(`/proc/self/fd/${fd}`, atime, mtime));
  }

  /** `cp -p` and editors set the mode and the owner that a file has already. Only that is let through. */
  async keepAccess(original: Original, wanted: Partial<Access>): Promise<void> {
    const shown = await this.stat(original);
    const differs = (key: keyof Access): boolean => (wanted[key] ?? -1) !== -1 && wanted[key] !== shown?.[key];
    if (differs('mode') || differs('uid') || differs('gid')) {
      throw new AlcoveError('EPERM', `the mode and owner of ${realPathOf(original)} can't be changed through a mount`);
    }
  }

  /** Of the disk that holds the file. */
  async space({ folder }: Original): Promise<Space> {
    if (!(await this.#restrictedAbove(folder))) return { total: 0, free: 0 };
    const { bsize, blocks, bavail } = await onShare(folder.calls.share, () => fs.promises.statfs(fsPath(folder.real)));
    return { total: blocks * bsize, free: bavail * bsize };
  }

  async withOpenFile(original: Original, flags: number, action: (file: RealFile) => Awaitable<void>): Promise<void> {
    const file = await this.open(original, flags);
    try {
      await action(file);
    } finally {
      await onShare(file.share, () => closeFile(file.fd));
    }
  }

  async #openAndCheck(original: Original, flags: number): Promise<RealFile> {
    const path = realPathOf(original);
    const { share } = original.folder.calls;
    const fd =
      share === undefined
        ? fs.openSync(fsPath(path), flags)
        : await onShare(share, () => openFile(fsPath(path), flags));
    try {
      const stats = share === undefined ? fs.fstatSync(fd) : await onShare(share, () => statFile(fd));
      if (!stats.isFile()) throw gone(path);
      // A folder could have been swapped for a link since it was checked. FAT may only spell the path in another case.
      if ((this.#shared || share === undefined) && pathOfDescriptor(fd) !== path) {
        if (this.#shared) throw gone(path);
        await this.checkFolders(original);
      }
    } catch (error) {
      await onShare(share, () => closeFile(fd));
      throw error;
    }
    return { fd, share };
  }

  async #statWithFolders(original: Original): Promise<Attributes | undefined> {
    const { folder } = original;
    const restricted = this.#restrictedByFolder.get(folder) ?? (await this.#restrictedAbove(folder));
    const stats = restricted && (await folder.calls.lstatExactly(realPathOf(original)));
    if (!restricted || !isRegular(stats)) return undefined;
    let access = await this.#accessTo(realPathOf(original), stats);
    if (this.#shared) for (const above of restricted) access = narrowedByFolder(above, access, this.#mounter);
    return { ...realAttributes(stats), ...access };
  }

  /** Whether it is on a local disk, and was checked a moment ago. */
  #isStillLocalFolder(folder: CachedFolder): boolean {
    const isFresh = performance.now() <= this.#cacheExpires && this.#restrictedByFolder.get(folder) !== undefined;
    return isFresh && !this.#shared && folder.calls.share === undefined;
  }

  #accessTo(path: string, stats: fs.Stats | fs.BigIntStats): Awaitable<Access> {
    const plain = { mode: Number(stats.mode) & 0o777, uid: Number(stats.uid), gid: Number(stats.gid) };
    return this.#shared ? withAcl(plain, path, changeStamp(stats), this.#mounter) : plain;
  }

  #forget(): void {
    this.#restrictedByFolder.clear();
    this.#cacheExpires = performance.now() + FRESH_MS;
  }

  async #restrictedAbove(folder: CachedFolder): Promise<RestrictedFolders> {
    const above = folder.parent
      ? (this.#restrictedByFolder.get(folder.parent) ?? (await this.#restrictedAbove(folder.parent)))
      : [];
    const stats = above && (await folder.calls.lstat(folder.real));
    if (!stats?.isDirectory()) return undefined;
    const access = await this.#accessTo(folder.real, stats);
    if (folder.disk.isClosedMount(folder.real)) Object.assign(access, { mode: 0o700, uid: this.#mounter });
    const restricted = (access.mode & 0o011) === 0o011 ? above : [access, ...above!];
    this.#restrictedByFolder.set(folder, restricted);
    return restricted;
  }
}
