// The folder that copies go to. It is opened once, and each folder below it is opened from its parent's descriptor,
// with no link followed. So nothing is written outside it, even if a link appears or another disk is mounted meanwhile.
import fs from 'node:fs';
import { relative } from 'node:path';
import { isTemporaryName, sweepTemporaries } from '../../base/atomic-write.ts';
import { fsPath, isWithin, listNames, realPath } from '../../base/bytes.ts';
import { childOf, nameOf, parentOf } from '../../base/entry-path.ts';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { mountHolding, readMountTable } from '../../base/mount-table.ts';
import { normalName } from '../../reports/browse/same-name.ts';
import { syncAll } from './disk-calls.ts';
import { nameOn, needsPortableNames } from './names.ts';

const { O_RDONLY, O_DIRECTORY, O_NOFOLLOW } = fs.constants;

/** Syncing one of these whole puts every file on the disk. FUSE and shares promise that only for a file's own sync. */
const SYNCS_WHOLE = /^(ext[234]|xfs|btrfs|f2fs|bcachefs|vfat|exfat|ntfs3|tmpfs)$/;

export interface TargetOptions {
  /** Whether file systems that are mounted inside the folder may be written to. */
  entersMounts?: boolean;
  /** More folders that are not to be entered, such as the points of mounts that are absent. */
  barred?: string[];
  /** The paths are those of this very disk, so no name is changed to suit it. */
  keepsNames?: boolean;
  /** The mode for a new folder. */
  modeOf?: (path: string) => number | undefined;
}

/** One open folder of a target. */
export class TargetFolder {
  /** From the target's top, as the disk spells it. */
  readonly path: string;
  readonly fd: number;
  /** The names in it, under their forms without letter case. */
  #names = new Map<string, string[]>();

  constructor(path: string, fd: number) {
    this.path = path;
    this.fd = fd;
  }

  /** A path to a name in this folder, good while the folder is open. */
  at(name: string): string {
    return `/proc/self/fd/${this.fd}/${name}`;
  }

  /** Reads the names, and removes the temporary files that a killed run has left. */
  list(): void {
    const names = listNames(this.at(''));
    if (names.some(isTemporaryName)) sweepTemporaries(this.at(''));
    this.#names = new Map();
    for (const name of names) this.noteName(name);
  }

  noteName(name: string): void {
    const folded = fold(name);
    this.#names.set(folded, [...(this.#names.get(folded) ?? []), name]);
  }

  /** The known name that `name` leads to. On a disk that ignores letter case, it may be spelled otherwise. */
  find(name: string): string | undefined {
    const alike = this.#names.get(fold(name));
    if (!alike) return undefined;
    if (alike.includes(name)) return name;
    return fs.lstatSync(fsPath(this.at(name)), { throwIfNoEntry: false }) ? alike[0] : undefined;
  }
}

function fold(name: string): string {
  return normalName(name).toUpperCase();
}

export class Target {
  /** The real path. */
  readonly root: string;
  readonly top: TargetFolder;
  /** Told of each open folder in `release`. */
  onFolderDone: ((folder: TargetFolder) => void) | undefined;
  readonly #options: TargetOptions;
  readonly #identity: fs.BigIntStats;
  readonly #barred: Set<string>;
  readonly #isPortable: boolean;
  readonly #syncsWhole: boolean;
  /** By their paths as the disk spells them. */
  readonly #open = new Map<string, TargetFolder>();
  /** The same, by the paths that were asked for. Several may lead to one folder. */
  readonly #asked = new Map<string, TargetFolder>();
  #latest = '';
  #isTopListed = false;

  constructor(folder: string, options: TargetOptions = {}) {
    this.root = realPath(folder);
    this.top = new TargetFolder('', fs.openSync(fsPath(this.root), O_RDONLY | O_DIRECTORY));
    this.#options = options;
    this.#identity = fs.fstatSync(this.top.fd, { bigint: true });
    this.#open.set('', this.top);
    const mounts = readMountTable();
    const type = mountHolding(mounts, this.root)?.type ?? '';
    const inner = mounts.filter(({ path }) => path !== this.root && isWithin(path, this.root));
    const points = options.entersMounts ? [] : inner.map(({ path }) => relative(this.root, path));
    this.#barred = new Set([...points, ...(options.barred ?? [])]);
    this.#isPortable = !options.keepsNames && needsPortableNames(type);
    this.#syncsWhole = SYNCS_WHOLE.test(type) && !(options.entersMounts && inner.length > 0);
  }

  get openFolders(): number {
    return this.#open.size;
  }

  /** The name as this disk can hold it. */
  spell(name: string): string {
    return nameOn(name, { portable: this.#isPortable });
  }

  /** Opens a folder, or gives undefined if it is not there. Throws `refused` if something else is in its place. */
  find(path: string): TargetFolder | undefined {
    // Listing sweeps, so it waits until the caller has made sure of the disk.
    if (!this.#isTopListed) this.top.list();
    this.#isTopListed = true;
    const known = path === '' ? this.top : this.#asked.get(path);
    if (known) return this.#using(path, known);
    const parent = this.find(parentOf(path));
    const name = parent?.find(this.spell(checkedName(path)));
    if (!parent || name === undefined) return undefined;
    const open = this.#open.get(childOf(parent.path, name));
    if (open) return this.#using(path, open);
    const folder = this.#enter(path, parent, name);
    folder.list();
    return folder;
  }

  /** The same, but makes the folder and those above it if need be. */
  make(path: string): TargetFolder {
    const found = this.find(path);
    if (found) return found;
    const parent = this.make(parentOf(path));
    const name = this.spell(checkedName(path));
    try {
      fs.mkdirSync(fsPath(parent.at(name)), ((this.#options.modeOf?.(path) ?? 0o777) & 0o777) | 0o700);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      parent.list();
      const appeared = this.find(path);
      if (appeared) return appeared;
      throw new AlcoveError('refused', `the disk takes ${childOf(parent.path, name)} for another name`);
    }
    parent.noteName(name);
    return this.#enter(path, parent, name);
  }

  sync(fds: number[]): void {
    syncAll(fds, { together: this.#syncsWhole });
  }

  /** The free bytes, and the unit in which the disk hands them out. */
  space(): { free: number; total: number; blockSize: number } {
    const { bsize, bavail, blocks } = fs.statfsSync(this.top.at(''));
    return { free: bavail * bsize, total: blocks * bsize, blockSize: bsize };
  }

  /** Whether the folder that was opened is still the one at its path. */
  isConnected(): boolean {
    try {
      const { dev, ino } = fs.statSync(fsPath(this.root), { bigint: true });
      return dev === this.#identity.dev && ino === this.#identity.ino;
    } catch {
      return false;
    }
  }

  checkConnected(): void {
    if (this.isConnected()) return;
    throw new AlcoveError('disconnected', `the disk at ${this.root} went away`, {
      remedy: 'Connect it again. What was copied will not be copied twice.',
    });
  }

  /** Makes the names in the open folders survive a power cut. */
  syncNames(): void {
    this.sync([...this.#open.values()].map(({ fd }) => fd));
  }

  /** Closes the open folders, but for the latest and those above it. */
  release(): void {
    this.#asked.clear();
    for (const [path, folder] of this.#open) {
      this.onFolderDone?.(folder);
      if (path === '' || isWithin(this.#latest, path)) continue;
      this.#open.delete(path);
      fs.closeSync(folder.fd);
    }
  }

  close(): void {
    for (const { fd } of this.#open.values()) fs.closeSync(fd);
    this.#open.clear();
  }

  #using(path: string, folder: TargetFolder): TargetFolder {
    this.#asked.set(path, folder);
    this.#latest = folder.path;
    return folder;
  }

  #enter(path: string, parent: TargetFolder, name: string): TargetFolder {
    const spelled = childOf(parent.path, name);
    if (this.#barred.has(spelled)) throw new AlcoveError('refused', `${spelled} is the mount point of another disk`);
    try {
      const fd = fs.openSync(fsPath(parent.at(name)), O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
      const folder = new TargetFolder(spelled, fd);
      this.#open.set(spelled, folder);
      return this.#using(path, folder);
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR' && codeOf(error) !== 'ELOOP') throw error;
      throw new AlcoveError('refused', `a link or a file is in the way of the folder ${spelled}`);
    }
  }
}

/** The last name of a path. A catalog may come from anyone's export, so a name that leads elsewhere is refused. */
export function checkedName(path: string): string {
  const name = nameOf(path);
  const leadsElsewhere = name === '' || name === '.' || name === '..';
  if (leadsElsewhere) throw new AlcoveError('refused', 'its path leads out of the folder');
  return name;
}
