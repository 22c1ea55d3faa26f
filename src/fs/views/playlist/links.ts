// How a playlist shows an entry that is a symbolic link.
import { toBytes } from '../../../base/bytes.ts';
import { below } from '../../originals/folder.ts';
import type { Attributes } from '../view.ts';
import type { Item } from './item.ts';

export type LinkTimes = Pick<Attributes, 'atime' | 'mtime' | 'ctime'>;

/** `asLinks`: the playlist shows every entry as a link to where it is listed. */
export function targetOf({ folder, name, target }: Item, asLinks: boolean): string {
  return asLinks && folder ? below(folder.path, name) : (target ?? '');
}

/** A real link has its own times. One that the playlist makes up dates from `madeAt`. */
export async function linkAttributes(item: Item, asLinks: boolean, madeAt: bigint): Promise<Attributes> {
  const target = targetOf(item, asLinks);
  const times = item.times ?? (asLinks ? undefined : await timesOnDisk(item)) ?? { mtime: madeAt };
  const identity = `link:${item.folder?.real ?? ''}/${item.name}:${target}`;
  return { type: 'link', mode: 0o777, size: toBytes(target).length, identity, ...times };
}

async function timesOnDisk({ folder, name }: Item): Promise<LinkTimes | undefined> {
  const stats = await folder?.calls.lstatExactly(below(folder.real, name));
  return stats && { atime: stats.atimeNs, mtime: stats.mtimeNs, ctime: stats.ctimeNs };
}
