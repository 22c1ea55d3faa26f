// The one copier, behind `backup`, `restore`, `repair` and a playlist's copies. Each file goes through these steps:
//
//   1. It is read, hashed, and written under a temporary name beside its place. A wrong hash ends it here.
//   2. It is synced.
//   3. It is read back from the disk, and its hash is checked again.
//   4. It is renamed, in a way that replaces nothing.
//   5. Its folder is synced. Only then is the caller told, who may record it.
//
// Steps 2 to 5 are taken for a batch of files at a time, since a sync for each small file would take most of the time.
// All calls block, so the copier belongs in a job.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { childOf, parentOf } from '../../base/entry-path.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { algorithmOf } from '../../indexers/hash/hash-file.ts';
import { prepareReadBack, renameIfFree } from './disk-calls.ts';
import { namesBeside } from './names.ts';
import { SourceFault, SourceFile } from './source-file.ts';
import { checkedName, type Target, type TargetFolder } from './target.ts';
import { TemporaryCopy } from './temporary-copy.ts';

const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;

/** A batch keeps its files and folders open, and a process may be allowed only 4,096. */
const BATCH_DESCRIPTORS = 2000;
const BATCH_BYTES = 128 << 20;

/** After one of these, no other file would fare better. */
const ENDS_ALL = new Set(['ENOSPC', 'EDQUOT', 'EROFS', 'EIO', 'ENOTCONN', 'ENODEV', 'ESTALE', 'disconnected']);
/** These concern one file or folder. Anything else is thrown. */
const ENDS_ONE = /^(refused|E[A-Z]+)$/;

export interface CopyOrder {
  /** From the target's top. */
  path: string;
  size: number;
  /** What the contents must hash to. Without it, the source only has to stand still while it is read. */
  hash?: string;
  /** Each defaults to the source's. `mtime` is in nanoseconds. */
  mode?: number;
  mtime?: bigint;
}

/** A file that is on the disk for good. `present`: it was there already. `folder` is open only during the call. */
export interface Placed {
  is: 'copied' | 'present';
  folder: TargetFolder;
  name: string;
  /** From the target's top, as the disk spells it. */
  path: string;
  hash: string;
}

export interface CopierOptions<Order> {
  /** If a file's name holds other contents: go beside it as `NAME.HASH8.EXT`, or fail. */
  whenTaken: 'beside' | 'fail';
  /** Called when a sound copy is ready, to free its name. It may throw `refused`. */
  makeWay?: (order: Order, folder: TargetFolder, name: string, copy: TemporaryCopy) => void;
  /** How many bytes of the disk to leave free. */
  headroom?: number;
  /** Each byte is counted twice: when it is written, and when it is read back. */
  onBytes: (count: number) => void;
  onPlaced: (order: Order, placed: Placed) => void;
  /** The target can't take this file. */
  onFailed: (order: Order, cause: string) => void;
}

interface Written<Order> {
  order: Order;
  folder: TargetFolder;
  copy: TemporaryCopy;
  hash: string;
}

export class Copier<Order extends CopyOrder> {
  readonly #target: Target;
  readonly #options: CopierOptions<Order>;
  #written: Written<Order>[] = [];
  #placed: { order: Order; placed: Placed }[] = [];
  #batchBytes = 0;
  #room = 0;
  #blockSize = 1;

  constructor(target: Target, options: CopierOptions<Order>) {
    this.#target = target;
    this.#options = options;
  }

  /**
   * Copies a file, unless its contents lie in its place already. The outcome goes to `onPlaced` or `onFailed`, at the
   * latest in `flush`. If the source is at fault, that is returned instead. It throws if the target is full or gone.
   */
  copy(order: Order, source: string): SourceFault | undefined {
    try {
      if (!this.adopt(order)) this.#forOneFile(order, () => this.#write(order, source));
    } catch (error) {
      if (error instanceof SourceFault) return error;
      // The files before this one are whole, and a full disk can still take their names.
      if (codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT') this.flush();
      throw error;
    }
    this.#flushIfFull();
    return undefined;
  }

  /** Whether a file needs no source: its contents lie in its place, or nothing can be put there. It is reported as by `copy`. */
  adopt(order: Order): boolean {
    this.#flushIfFull();
    const { hash } = order;
    if (hash === undefined) return false;
    let isSettled = true;
    this.#forOneFile(order, () => {
      const folder = this.#target.find(parentOf(order.path));
      if (folder) {
        for (const name of this.#namesFor(order, hash)) if (this.#adoptAt(order, folder, name, hash)) return;
      }
      isSettled = false;
    });
    return isSettled;
  }

  /** Takes the files that have been written through their remaining steps. */
  flush(): void {
    const written = this.#written;
    this.#written = [];
    this.#batchBytes = 0;
    this.#room = 0;
    const unnamed = new Set(written.map(({ copy }) => copy));
    try {
      this.#target.checkConnected();
      this.#target.sync(written.map(({ copy }) => copy.fd));
      const batch = written.map((file) => ({
        file,
        readBack: prepareReadBack(file.copy.fd, file.order.size, algorithmOf(file.hash)),
      }));
      for (const { file, readBack } of batch) {
        this.#forOneFile(file.order, () => {
          const isSound = readBack(this.#options.onBytes) === file.hash;
          if (!isSound) throw new AlcoveError('refused', 'the copy read back with other contents; check the disk');
          if (this.#name(file)) unnamed.delete(file.copy);
        });
      }
    } finally {
      for (const copy of unnamed) copy.discard();
    }
    if (this.#placed.length > 0) this.#target.syncNames();
    for (const { order, placed } of this.#placed.splice(0)) this.#options.onPlaced(order, placed);
    this.#target.release();
  }

  /** Removes the files that have no name yet. Call it however the work ends. */
  abandon(): void {
    for (const { copy } of this.#written.splice(0)) copy.discard();
  }

  #flushIfFull(): void {
    const held = this.#written.length + this.#placed.length + this.#target.openFolders;
    if (held >= BATCH_DESCRIPTORS || this.#batchBytes >= BATCH_BYTES) this.flush();
  }

  #forOneFile(order: Order, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof SourceFault) throw error;
      this.#target.checkConnected();
      const code = codeOf(error) ?? '';
      if (!ENDS_ALL.has(code) && ENDS_ONE.test(code)) return this.#options.onFailed(order, causeOfFailure(error));
      // The user knows the copy by the name that it was to have.
      if (!(error instanceof AlcoveError))
        Object.assign(error as Error, { path: `${this.#target.root}/${order.path}` });
      throw error;
    }
  }

  #write(order: Order, path: string): void {
    const source = new SourceFile(path, order.size);
    let copy: TemporaryCopy | undefined;
    try {
      const folder = this.#target.make(parentOf(order.path));
      this.#takeRoom(order.size);
      copy = new TemporaryCopy(folder, order.mode ?? Number(source.stats.mode));
      const hash = copy.fill(source, order.hash, this.#options.onBytes);
      copy.stamp(source.stats.atimeNs, order.mtime ?? source.stats.mtimeNs);
      this.#written.push({ order, folder, copy, hash });
      this.#batchBytes += order.size;
    } catch (error) {
      copy?.discard();
      throw error;
    } finally {
      source.close();
    }
  }

  /** The disk is asked once a batch, and again before it is called full. */
  #takeRoom(size: number): void {
    const { headroom } = this.#options;
    if (headroom === undefined) return;
    const needed = (): number => Math.ceil(size / this.#blockSize) * this.#blockSize;
    if (needed() > this.#room) {
      const { free, total, blockSize } = this.#target.space();
      this.#blockSize = blockSize;
      // A file system that tells no size is taken to have room.
      this.#room = total === 0 ? Infinity : free - headroom;
    }
    if (needed() > this.#room) throw new AlcoveError('ENOSPC', `the disk at ${this.#target.root} is full`);
    this.#room -= needed();
  }

  #namesFor({ path }: Order, hash: string): Iterable<string> {
    const name = this.#target.spell(checkedName(path));
    return this.#options.whenTaken === 'beside' ? namesBeside(name, hash) : [name];
  }

  /** Returns false if the copy is not needed after all. */
  #name({ order, folder, copy, hash }: Written<Order>): boolean {
    for (const name of this.#namesFor(order, hash)) {
      this.#options.makeWay?.(order, folder, name, copy);
      copy.close();
      if (renameIfFree(copy.name, name, folder.fd)) {
        folder.noteName(name);
        this.#placed.push({ order, placed: { is: 'copied', folder, name, path: childOf(folder.path, name), hash } });
        return true;
      }
      if (this.#adoptAt(order, folder, name, hash)) return false;
    }
    throw new AlcoveError('refused', 'another file has its name');
  }

  /** A file that a killed run has left may never have reached the disk, so it is synced and read back like a new one. */
  #adoptAt(order: Order, folder: TargetFolder, wanted: string, hash: string): boolean {
    const name = folder.find(wanted);
    if (name === undefined) return false;
    const path = fsPath(folder.at(name));
    const stats = fs.lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size !== order.size) return false;
    let fd: number | undefined;
    try {
      fd = fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
      this.#target.sync([fd]);
      const readBack = prepareReadBack(fd, order.size, algorithmOf(hash));
      if (readBack(() => this.#options.onBytes(0)) !== hash) return false;
    } catch (error) {
      // A file that can't be read is no copy, and a bad sector in it must not keep a new one from being made.
      if (codeOf(error) === 'EIO' || codeOf(error) === 'EACCES') return false;
      throw error;
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
    this.#options.onBytes(2 * order.size);
    this.#placed.push({ order, placed: { is: 'present', folder, name, path: childOf(folder.path, name), hash } });
    return true;
  }
}

function causeOfFailure(error: unknown): string {
  if (codeOf(error) === 'EFBIG') return 'it is too large for the file system';
  if (codeOf(error) === 'EINVAL' || codeOf(error) === 'EILSEQ') return "the file system can't hold its name";
  return causeOf(error);
}
