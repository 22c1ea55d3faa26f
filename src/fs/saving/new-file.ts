import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fsPath } from '../../base/bytes.ts';
import { changeStamp, clockTickOf, isUnchanged } from '../../base/change-stamp.ts';
import { AlcoveError, codeOf } from '../../base/error.ts';
import type { Access } from '../originals/access.ts';
import { type Original, realAttributes } from '../originals/originals.ts';
import type { Reader } from '../originals/self-copy.ts';
import { setFileTimes } from '../set-times.ts';
import type { Attributes } from '../views/view.ts';

const { O_CREAT, O_EXCL, O_RDWR, O_WRONLY } = fs.constants;

/** A file that was made in a mount. Its contents are in the mount's unsaved folder, where only this user can read them. */
export class NewFile {
  /** In the unsaved folder. */
  readonly path: string;
  /** What the mount shows. The data folder may be on a card that stores no modes or owners. */
  readonly access: Access;
  /** The original that it replaces, once that is known. */
  original?: Original;
  /** The original's old contents are kept as another new file, so it may be overwritten in place if need be. */
  hasBackup = false;
  /** The files outside the mount that its maker was reading. It may be a copy of one. */
  sources: Reader[] = [];
  /** It has left the unsaved folder: it is the original now, or it was removed. */
  isGone = false;
  /** How many descriptors are open for writing. */
  writers = 0;
  #savedStamp: string | undefined;
  #lastWork: Promise<unknown> = Promise.resolve();

  /** Makes an empty file, named like `name` so that a user who finds it later knows it. */
  constructor(folder: string, name: string, access: Access) {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.path = makeUnique(folder, name);
    this.access = access;
  }

  stats(): fs.BigIntStats {
    return fs.lstatSync(fsPath(this.path), { bigint: true });
  }

  attributes(): Attributes {
    return { ...realAttributes(this.stats()), ...this.access };
  }

  open(flags: number): number {
    const fd = fs.openSync(fsPath(this.path), flags & ~(O_CREAT | O_EXCL));
    if (isForWriting(flags)) this.writers++;
    return fd;
  }

  truncate(size: number): Promise<void> {
    return fs.promises.truncate(fsPath(this.path), size);
  }

  chmod(mode: number): void {
    this.access.mode = mode & 0o777;
  }

  setTimes(atime: bigint, mtime: bigint): void {
    setFileTimes(this.path, atime, mtime);
  }

  /** By the kernel's rules: vim tries this on a new file, to learn whether a save would keep the owner. */
  chown(uid: number, gid: number): void {
    const keepsOwner = uid === -1 || uid === this.access.uid;
    const isOwnGroup = gid === -1 || gid === this.access.gid || process.getgroups!().includes(gid);
    if (process.getuid!() !== 0 && !(keepsOwner && isOwnGroup))
      throw new AlcoveError('EPERM', 'not your group or file');
    if (uid !== -1) this.access.uid = uid;
    if (gid !== -1) this.access.gid = gid;
  }

  /** Runs `save`, unless the contents are known to be those that it last saved. */
  async saveIfChanged(save: () => Promise<void>): Promise<void> {
    const stamp = this.#stamp() ?? (this.writers > 0 ? await this.#stampAfterTick() : undefined);
    if (isUnchanged(this.#savedStamp, stamp)) return;
    await save();
    this.#savedStamp = stamp;
  }

  /** Runs `work` once the earlier work on this file has ended. */
  inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const result = this.#lastWork.then(work);
    this.#lastWork = result.catch(() => undefined);
    return result;
  }

  remove(): void {
    if (!this.isGone) fs.rmSync(fsPath(this.path), { force: true });
    this.isGone = true;
  }

  #stamp(): string | undefined {
    const stats = this.stats();
    return changeStamp(stats, tickOf(stats));
  }

  /** Without a stamp, the last close would save the file once more, after the program had been told that it was saved. */
  async #stampAfterTick(): Promise<string | undefined> {
    await sleep(tickOf(this.stats()) + 1);
    return this.#stamp();
  }
}

/** Judged by the ctime, since programs set the mtime to whole seconds. */
function tickOf(stats: fs.BigIntStats): number {
  return clockTickOf({ ...stats, mtimeNs: stats.ctimeNs });
}

export function isForWriting(flags: number): boolean {
  return (flags & (O_WRONLY | O_RDWR)) !== 0;
}

function makeUnique(folder: string, name: string): string {
  let usable = name;
  for (let attempt = 1; ; attempt++) {
    const path = join(folder, attempt === 1 ? usable : `${attempt}-${usable}`);
    try {
      fs.closeSync(fs.openSync(fsPath(path), 'wx', 0o600));
      return path;
    } catch (error) {
      // The data folder's disk may refuse a name that the mount takes.
      const isBadName = /^(ENAMETOOLONG|EINVAL|EILSEQ)$/.test(codeOf(error) ?? '') && usable !== 'file';
      if (isBadName) usable = 'file';
      else if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}
