import { constants } from 'node:fs';
import { toBytes } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { EntryType } from '../../../store/snapshot/entry.ts';
import { below } from '../../originals/folder.ts';
import { LastOpened } from '../../originals/last-opened.ts';
import { type Original, Originals } from '../../originals/originals.ts';
import type { Attributes, View, ViewContext } from '../view.ts';
import { arrange, type ViewFolder } from './arrange.ts';
import { applyNameChanges, type NameChanges, editsIn } from './edits.ts';
import { gather } from './gather.ts';
import { type Item, originalOf } from './item.ts';
import type { PlaylistViewSpec } from './spec.ts';
import { PlaylistTree } from './tree.ts';

/** What one view of a mount hands on to the next. */
export interface Handover {
  opened: LastOpened;
  /** Undefined if there are none, or the user has since edited the playlist itself. */
  editsFor?: (next: PlaylistViewSpec) => Promise<NameChanges | undefined>;
}

export async function openPlaylistView(
  spec: PlaylistViewSpec,
  context: ViewContext,
  handover: Handover = { opened: new LastOpened() },
): Promise<View> {
  const { items, report, stale, listEdited } = await gather(spec, context.paths, context.mountPath);
  const edits = await handover.editsFor?.(spec);
  const root = arrange(items, spec);
  if (edits) applyNameChanges(edits, root, items);
  const tree = new PlaylistTree(root, edits !== undefined);
  handover.editsFor = async (next) => {
    const isSamePlaylist = digest(next) === digest(spec) && (await listEdited()) === undefined;
    return isSamePlaylist && tree.edited ? editsIn(root, arrange(items, spec), items, edits) : undefined;
  };
  const entries = tree.count();
  const sample = items[0] && originalOf(items[0]);
  const asLinks = spec.present === 'symlinks';
  const originals = new Originals(context.allowOther);
  const openedAt = tree.changedAt;
  const isLink = (item: Item): boolean => asLinks || item.target !== undefined;
  const typeOf = (node: Item | ViewFolder): EntryType => {
    if (node instanceof Map) return 'dir';
    return isLink(node) ? 'link' : 'file';
  };
  const targetOf = ({ folder, name, target }: Item): string => (asLinks && folder ? below(folder.path, name) : target!);
  const originalAt = (path: string): Original => {
    const item = tree.find(path) instanceof Map ? undefined : tree.item(path);
    if (!item || isLink(item)) throw new AlcoveError('EPERM', `${path} has no original`);
    return originalOf(item)!;
  };
  const opening = (path: string, flags: number): Original => {
    const original = originalAt(path);
    handover.opened.admit(path, original, flags, context);
    return original;
  };
  const refuseNew = (path: string): never => {
    // To replace a file, `mv` and `install` remove it first. The file must come back when the rest then fails.
    tree.undoUnlink(path);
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
    list: (path) => Array.from(tree.branch(path), ([name, node]) => ({ name, type: typeOf(node) })),
    readlink(path) {
      const item = tree.item(path);
      if (!isLink(item)) throw new AlcoveError('EINVAL', `${path} is not a link`);
      return targetOf(item);
    },
    open: (path, flags) => originals.open(opening(path, flags), flags),
    truncate: (path, size) => originals.truncate(opening(path, constants.O_WRONLY), size),
    setTimes: (path, atime, mtime) => originals.setTimes(originalAt(path), atime, mtime),
    chmod: (path, mode) => originals.keepAccess(originalAt(path), { mode }),
    chown: (path, uid, gid) => originals.keepAccess(originalAt(path), { uid, gid }),
    // Windows will not write to a share that has no room.
    space: () => (sample ? originals.space(sample) : { total: 0, free: 0 }),
    create: refuseNew,
    mkdir: refuseNew,
    unlink: (path) => tree.unlink(path),
    rmdir: (path) => tree.rmdir(path),
    rename(from, to) {
      tree.rename(from, to);
      handover.opened.forget(to);
    },
    link(from, to) {
      tree.link(from, to);
      handover.opened.forget(to);
    },
    symlink: (target, path) => tree.add(path, { name: path, target }),
    report: () => ({
      ...report,
      detail: report.detail + (tree.edited ? ', with names changed in the mount' : ''),
      entries,
    }),
    stale,
  };
}
