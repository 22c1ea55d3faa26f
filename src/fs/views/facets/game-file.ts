import fs from 'node:fs';
import { promisify } from 'node:util';
import { fsPath } from '../../../base/bytes.ts';
import { childOf } from '../../../base/entry-path.ts';
import { FOR_READING } from '../../../indexers/games/containers.ts';
import { realPathIn } from '../../../indexers/games/source-tree.ts';
import type { Attributes, Awaitable, RealFile, VirtualFile } from '../view.ts';
import type { FileNode } from './node.ts';

const open = promisify(fs.open);

/** A games folder seldom spans two shares, so its files wait in one queue. */
const ANY_SHARE = 'games';

/** A file's path, relative to the games folder. */
export function sourcePathOf({ folder, name, member }: FileNode): string {
  return childOf(folder.path, member ? `${name}/${member.path}` : name);
}

/** MiSTer's menu stats every file at every listing, so on a local disk this skips the thread pool. */
export function gameFileAttributes({ folder, name, member }: FileNode): Awaitable<Attributes | undefined> {
  const shown = (stats: fs.BigIntStats | undefined): Attributes | undefined => {
    if (!stats?.isFile()) return undefined;
    return {
      type: 'file',
      // With a write bit, MiSTer opens a disk image for writing, and does not try again.
      mode: Number(stats.mode) & 0o555,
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

export async function openGameFile(
  { folder, name, member }: FileNode,
  onClose: () => void,
): Promise<RealFile | VirtualFile> {
  const real = realPathIn(folder, name);
  // A link may lead to any disk.
  const share = folder.mayHang || folder.names.links.has(name) ? ANY_SHARE : undefined;
  if (!member) return { fd: await open(fsPath(real), FOR_READING), share, onClose };
  const { openMember } = await import('./zip-member.ts');
  const { read, close } = await openMember(real, folder.containers.get(name)!.stamp, member);
  return { read, close: () => Promise.resolve(close()).finally(onClose) };
}
