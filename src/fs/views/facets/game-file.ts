import fs from 'node:fs';
import { promisify } from 'node:util';
import { fsPath } from '../../../base/bytes.ts';
import { childOf, extensionOf } from '../../../base/entry-path.ts';
import { FOR_READING } from '../../../indexers/games/containers.ts';
import { realPathIn } from '../../../indexers/games/source-tree.ts';
import type { System } from '../../../indexers/games/system.ts';
import type { Attributes, Awaitable, RealFile, VirtualFile } from '../view.ts';
import type { FileNode } from './node.ts';

const open = promisify(fs.open);

/** With O_SYNC, which the MiSTer asks for, a write is on the disk before the core hears of it. */
const PASSED_ON = fs.constants.O_WRONLY | fs.constants.O_RDWR | fs.constants.O_SYNC;

/** A games folder seldom spans two shares, so its files wait in one queue. */
const ANY_SHARE = 'games';

/** For the cores that the table of systems lacks, and the formats that they share. */
const DISK_IMAGE = /\.(vhd|hdf|hdv|img|ima|vfd|adf|dsk|st|atr|d64|d71|d81|d88|trd|ssd|dsd)$/i;

/** Whether a core may write to this file. A console's `.img` is a disc, and nothing in a zip can be written. */
export function isDiskImage({ name, member }: FileNode, system: System | undefined): boolean {
  const isConsole = system !== undefined && system.slots.length > 0 && !system.disks;
  if (member || isConsole) return false;
  return DISK_IMAGE.test(name) || Boolean(system?.disks?.includes(extensionOf(name)));
}

/** A file's path, relative to the games folder. */
export function sourcePathOf({ folder, name, member }: FileNode): string {
  return childOf(folder.path, member ? `${name}/${member.path}` : name);
}

/** MiSTer's menu stats every file at every listing, so on a local disk this skips the thread pool. */
export function gameFileAttributes(
  { folder, name, member }: FileNode,
  isWritable: boolean,
): Awaitable<Attributes | undefined> {
  const shown = (stats: fs.BigIntStats | undefined): Attributes | undefined => {
    if (!stats?.isFile()) return undefined;
    return {
      type: 'file',
      // With a write bit, MiSTer opens a disk image for writing, and does not try again.
      mode: Number(stats.mode) & (isWritable ? 0o777 : 0o555),
      size: member?.size ?? Number(stats.size),
      mtime: stats.mtimeNs,
      uid: Number(stats.uid),
      gid: Number(stats.gid),
    };
  };
  const real = fsPath(realPathIn(folder, name));
  if (folder.mayHang || folder.names.links.has(name)) return fs.promises.lstat(real, { bigint: true }).then(shown);
  return shown(fs.lstatSync(real, { bigint: true, throwIfNoEntry: false }));
}

/** The caller has checked that `flags` ask for no more than the file allows. */
export async function openGameFile(
  { folder, name, member }: FileNode,
  flags: number,
  onClose: () => void,
): Promise<RealFile | VirtualFile> {
  const real = realPathIn(folder, name);
  // A link may lead to any disk.
  const share = folder.mayHang || folder.names.links.has(name) ? ANY_SHARE : undefined;
  if (!member) return { fd: await open(fsPath(real), FOR_READING | (flags & PASSED_ON)), share, onClose };
  const { openMember } = await import('./zip-member.ts');
  const { read, close } = await openMember(real, folder.containers.get(name)!.stamp, member);
  return { read, close: () => Promise.resolve(close()).finally(onClose) };
}
