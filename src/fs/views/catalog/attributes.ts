import { keyOf } from '../../../indexers/walk/key-table.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import type { Attributes } from '../view.ts';

/**
 * An entry as `stat` shows it, with stand-ins for what an imported catalog lacks. Where the kernel checks permissions
 * (`checked`), a folder gains the owner's right to enter it, since nobody could put that right with chmod.
 * The scan's `key` keeps its hard links apart from those of other scans in the same mount.
 */
export function attributesOf(entry: Entry, scan: { key?: number; at: number }, checked: boolean): Attributes {
  const { type, size = 0, blocks, linkGroup, mtime = Math.floor(scan.at / 1000), mtimeNs = 0 } = entry;
  const mode = entry.mode ?? (type === 'dir' ? 0o555 : type === 'link' ? 0o777 : 0o444);
  const isLinked = linkGroup !== undefined;
  return {
    type,
    mode: checked && type === 'dir' ? mode | 0o500 : mode,
    size,
    blocks,
    mtime: BigInt(mtime) * 1_000_000_000n + BigInt(mtimeNs),
    // `du` counts a file once if its names share an inode number and it has several links.
    identity: isLinked ? keyOf(scan.key ?? 0, linkGroup, 0) : undefined,
    nlink: isLinked ? entry.links : undefined,
  };
}
