// What makes a file the same file under another name: its inode, and the group of names that share it.
import { join, relative, resolve } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { type Mount, mountHolding } from '../../base/mount-table.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { keyOf, keyOfText, KeyTable } from './key-table.ts';

/** File systems that keep a file's inode number through a rename and a remount. FUSE and shares make no such promise. */
const STABLE = new Set(
  'ext2 ext3 ext4 xfs btrfs zfs f2fs bcachefs jfs reiserfs nilfs2 ntfs3 hfsplus tmpfs overlay'.split(' '),
);

/** These have no inodes. The kernel numbers their files as it meets them. */
const WITHOUT_INODES = new Set(['vfat', 'msdos', 'exfat']);

interface Volume {
  device: number;
  /** Undefined for the volume that the walk starts on. */
  id: number | undefined;
  inodes: 'stable' | 'unstable' | 'none';
}

/** Gives the files of one walk their `inode`, `birth`, `volume` and `linkGroup`. */
export class FileIdentities {
  readonly #root: string;
  readonly #mounts: Mount[];
  readonly #repeated: string[];
  readonly #volumes = new Map<number, Volume>();
  #latest: Volume | undefined;
  /** For each file with several names, its rank among such files that have the same size and time. */
  readonly #ranks = new KeyTable();
  readonly #filesWithStamp = new KeyTable();

  /** `root` is a real path. */
  constructor(root: string, mounts: Mount[]) {
    this.#root = resolve(root);
    this.#mounts = mounts;
    this.#repeated = repeatedPaths(this.#root, mounts);
  }

  /** Call it for the root first. A volume is named after its top folder, since device numbers change with each boot. */
  noteFolder(path: string, device: number): void {
    this.#volumeOf(path, device);
  }

  /** Takes a file with the inode number and birth that its file system gave, and keeps only what can be relied on. */
  identified(file: Entry & { inode: number | string }, device: number, links: number): Entry {
    const { inode, path, type, size, blocks, mode, mtime, mtimeNs } = file;
    const volume = this.#volumeOf(path, device);
    const entry: Entry = volume.inodes === 'stable' ? file : { path, type, size, blocks, mode, mtime, mtimeNs };
    if (volume.inodes === 'unstable') entry.inode = inode;
    if (volume.id !== undefined) entry.volume = volume.id;
    if (links < 2 && !this.#isRepeated(path)) return entry;
    entry.linkGroup = this.#linkGroupOf(entry, device, inode);
    entry.links = Math.max(1, links);
    return entry;
  }

  /** It is made of the size and the time, not the inode, so that a move or a restore changes no line of an export. */
  #linkGroupOf({ size = 0, mtime = 0, mtimeNs = 0 }: Entry, device: number, inode: number | string): number {
    const stamp = keyOf(size, mtime, mtimeNs);
    const file = keyOf(stamp, device, inodeNumber(inode));
    let rank = this.#ranks.get(file);
    if (rank === undefined) {
      rank = this.#filesWithStamp.get(stamp) ?? 0;
      this.#filesWithStamp.set(stamp, rank + 1);
      this.#ranks.set(file, rank);
    }
    return rank === 0 ? stamp : keyOf(size, mtime, mtimeNs, rank);
  }

  #isRepeated(path: string): boolean {
    if (this.#repeated.length === 0) return false;
    const real = join(this.#root, path);
    return this.#repeated.some((repeated) => isWithin(real, repeated));
  }

  #volumeOf(path: string, device: number): Volume {
    if (this.#latest?.device === device) return this.#latest;
    let volume = this.#volumes.get(device);
    if (!volume) {
      const type = mountHolding(this.#mounts, join(this.#root, path))?.type ?? '';
      const id = path === '' ? undefined : keyOfText(path) % 2 ** 28;
      volume = { device, id, inodes: inodesOn(type) };
      this.#volumes.set(device, volume);
    }
    this.#latest = volume;
    return volume;
  }
}

/** An inode as a number to make keys of. */
export function inodeNumber(inode: number | string): number {
  return typeof inode === 'number' ? inode : keyOfText(inode);
}

/** Whether a type of file system keeps a file's inode number. */
export function inodesOn(type: string): Volume['inodes'] {
  if (STABLE.has(type)) return 'stable';
  return WITHOUT_INODES.has(type) ? 'none' : 'unstable';
}

/** The real paths below `root` whose files a bind mount shows a second time. Their link counts do not tell. */
function repeatedPaths(root: string, table: Mount[]): string[] {
  const shown = table.filter((mount) => isWithin(mount.path, root) && mount.path !== root);
  const top = mountHolding(table, root);
  if (top) shown.push({ ...top, path: root, root: join(top.root, relative(top.path, root)) });
  const repeated = new Set<string>();
  for (const inner of shown) {
    for (const outer of shown) {
      if (inner.path === outer.path || inner.device !== outer.device || !isWithin(inner.root, outer.root)) continue;
      const original = join(outer.path, relative(outer.root, inner.root));
      // A folder that is bound onto itself is shown only once.
      if (original !== inner.path) repeated.add(inner.path).add(original);
    }
  }
  return [...repeated];
}
