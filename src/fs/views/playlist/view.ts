import { toBytes } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { below } from '../../originals/folder.ts';
import { type Original, Originals } from '../../originals/originals.ts';
import type { Attributes, View, ViewContext } from '../view.ts';
import { arrange } from './arrange.ts';
import { gather } from './gather.ts';
import { type Item, originalOf } from './item.ts';
import type { PlaylistViewSpec } from './spec.ts';
import { Tree } from './tree.ts';

export async function openPlaylistView(spec: PlaylistViewSpec, context: ViewContext): Promise<View> {
  const { items, report, stale } = await gather(spec, context.places, context.mountPath);
  const tree = new Tree(arrange(items, spec));
  const entries = tree.count();
  const sample = items[0] && originalOf(items[0]);
  const asLinks = spec.present === 'symlinks';
  const originals = new Originals(context.allowOther);
  const openedAt = tree.changedAt;
  const isLink = (item: Item): boolean => asLinks || item.target !== undefined;
  const targetOf = ({ folder, name, target }: Item): string => (asLinks && folder ? below(folder.path, name) : target!);
  const originalAt = (path: string): Original => {
    const item = tree.item(path);
    if (isLink(item)) throw new AlcoveError('EPERM', `${path} is a link`);
    return originalOf(item)!;
  };
  const refuseNew = (path: string): never => {
    context.log(`refused to make ${path}: it would have no original, and be lost at unmount`);
    throw new AlcoveError('EPERM', 'a playlist holds no files of its own');
  };

  return {
    async stat(path): Promise<Attributes | undefined> {
      const node = tree.find(path);
      if (!node) return undefined;
      // Only the user who mounted may change names: with allowOther the kernel enforces this mode.
      if (node instanceof Map) return { type: 'dir', mode: 0o755, size: 0, mtime: tree.changedAt };
      const attributes: Attributes | undefined = isLink(node)
        ? { type: 'link', mode: 0o777, size: toBytes(targetOf(node)).length, mtime: openedAt }
        : await originals.stat(originalOf(node)!);
      if (attributes) attributes.nlink = tree.linksOf(node);
      return attributes;
    },
    list: (path) =>
      Array.from(tree.branch(path), ([name, node]) => ({
        name,
        type: node instanceof Map ? 'dir' : isLink(node) ? 'link' : 'file',
      })),
    readlink(path) {
      const item = tree.item(path);
      if (!isLink(item)) throw new AlcoveError('EINVAL', `${path} is not a link`);
      return targetOf(item);
    },
    open: (path, flags) => originals.open(originalAt(path), flags),
    truncate: (path, size) => originals.truncate(originalAt(path), size),
    setTimes: (path, atime, mtime) => {
      if (tree.find(path) instanceof Map) throw new AlcoveError('EPERM', `${path} has no original`);
      return originals.setTimes(originalAt(path), atime, mtime);
    },
    // Windows will not write to a share that has no room.
    space: () => (sample ? originals.space(sample) : { total: 0, free: 0 }),
    create: refuseNew,
    mkdir: refuseNew,
    unlink: (path) => tree.unlink(path),
    rmdir: (path) => tree.rmdir(path),
    rename: (from, to) => tree.rename(from, to),
    link: (from, to) => tree.link(from, to),
    symlink: (target, path) => tree.add(path, { name: path, target }),
    report: () => ({ ...report, entries }),
    stale,
  };
}
