// What each call on a mounted playlist does. A path is a file that was made in the mount, or else an entry or a folder.
import { constants } from 'node:fs';
import { AlcoveError } from '../../../base/error.ts';
import { timeNow } from '../../../base/quantities.ts';
import type { EntryType } from '../../../store/snapshot/entry.ts';
import { type Original, Originals } from '../../originals/originals.ts';
import type { Attributes, Awaitable, View, ViewContext } from '../view.ts';
import type { ViewFolder } from './arrange.ts';
import { type Item, originalOf } from './item.ts';
import { linkAttributes, targetOf } from './links.ts';
import { type SaveState, Saving } from './saving.ts';
import type { PlaylistTree } from './tree.ts';

/** What `statfs` gives as the room for more files. Some programs will not write where there is none. */
const FREE_FILES = 2 ** 30;

export interface PlaylistContents {
  tree: PlaylistTree;
  items: Item[];
  /** Every entry is shown as a link. */
  asLinks: boolean;
  saves: SaveState;
}

export function fileCalls(
  { tree, items, asLinks, saves }: PlaylistContents,
  context: ViewContext,
): Omit<View, 'report'> {
  const { newFiles, opened } = saves;
  const originals = new Originals(context);
  const saving = new Saving(tree, originals, saves, context);
  const sample = items[0] && originalOf(items[0]);
  const openedAt = tree.changedAt;
  // As in PlaylistFS, this counts the root and each file or link that there has been.
  let files = tree.count() + 1;

  const isLink = (item: Item): boolean => asLinks || item.target !== undefined;
  const typeOf = (node: Item | ViewFolder): EntryType => {
    if (node instanceof Map) return 'dir';
    return isLink(node) ? 'link' : 'file';
  };
  const shownOriginalAt = (path: string): Original | undefined => {
    const node = tree.find(path);
    return !node || node instanceof Map || isLink(node) ? undefined : originalOf(node);
  };
  const originalAt = (path: string): Original => {
    const original = shownOriginalAt(path);
    if (!original) throw new AlcoveError(tree.find(path) ? 'EPERM' : 'ENOENT', `${path} has no original`);
    return original;
  };
  const opening = (path: string, flags: number): Original => {
    const original = originalAt(path);
    opened.admit(path, original, flags, context);
    return original;
  };
  const statEntry = (item: Item): Awaitable<Attributes | undefined> => {
    const original = isLink(item) ? undefined : originalOf(item);
    const attributes = original ? originals.stat(original) : linkAttributes(item, asLinks, openedAt);
    const linksMade = tree.linksOf(item) - 1;
    if (linksMade === 0) return attributes;
    return Promise.resolve(attributes).then((found) => found && { ...found, nlink: (found.nlink ?? 1) + linksMade });
  };
  const refuseIfTaken = (path: string): void => {
    if (newFiles.at(path)) throw new AlcoveError('EEXIST', `${path} already exists`);
  };

  return {
    stat(path) {
      const file = newFiles.at(path);
      if (file) return file.attributes();
      const node = tree.find(path);
      // Only the user who mounted may change names: with allowOther the kernel enforces this mode.
      if (node instanceof Map) return { type: 'dir', mode: 0o755, size: 0, mtime: tree.changedAt };
      return node && statEntry(node);
    },
    list(path) {
      const entries = Array.from(tree.branch(path), ([name, node]) => ({ name, type: typeOf(node) }));
      const made = new Set(newFiles.namesIn(path));
      if (made.size === 0) return entries;
      const madeNames = Array.from(made, (name) => ({ name, type: 'file' as const }));
      return [...entries.filter(({ name }) => !made.has(name)), ...madeNames];
    },
    readlink(path) {
      const item = tree.item(path);
      if (!isLink(item)) throw new AlcoveError('EINVAL', `${path} is not a link`);
      return targetOf(item, asLinks);
    },
    async open(path, flags) {
      const file = newFiles.at(path) && (await newFiles.settledAt(path));
      return file ? newFiles.open(file, flags) : originals.open(opening(path, flags), flags);
    },
    openOriginal(path) {
      const file = newFiles.at(path);
      if (file) return newFiles.open(file, constants.O_RDONLY);
      const original = shownOriginalAt(path);
      return original && originals.open(original, constants.O_RDONLY);
    },
    async space() {
      // Windows will not write to a share that has no room.
      const room = sample ? await originals.space(sample) : { total: 0, free: 0 };
      return { ...room, files, freeFiles: FREE_FILES };
    },

    async truncate(path, size, caller) {
      if (await newFiles.change(path, (file) => file.truncate(size))) return;
      await originals.truncate(opening(path, constants.O_WRONLY), size, caller);
    },
    async setTimes(path, atime, mtime) {
      if (await newFiles.change(path, (file) => file.setTimes(atime, mtime))) return;
      const node = tree.find(path);
      // `rsync -a` sets the times of the folder that it has written to. A folder here has none to keep.
      if (node instanceof Map) return;
      if (node && isLink(node)) node.times = { atime, mtime, ctime: timeNow() };
      else await originals.setTimes(originalAt(path), atime, mtime);
    },
    async chmod(path, mode) {
      if (await newFiles.change(path, (file) => file.chmod(mode))) return;
      await originals.keepAccess(originalAt(path), { mode });
    },
    async chown(path, uid, gid) {
      if (await newFiles.change(path, (file) => file.chown(uid, gid))) return;
      await originals.keepAccess(originalAt(path), { uid, gid });
    },

    create: (path, mode, caller) => saving.create(path, mode, caller),
    unlink: (path) => saving.unlink(path),
    rmdir: (path) => saving.rmdir(path),
    rename: (from, to) => saving.rename(from, to),
    mkdir(path) {
      tree.undoUnlink(path);
      context.log(`refused to make the folder ${path}: a playlist's folders come from its entries`);
      throw new AlcoveError('EPERM', 'a playlist holds no folders of its own');
    },
    async link(from, to) {
      if (await newFiles.settledAt(from)) throw new AlcoveError('EPERM', `${from} is not saved, and can have one name`);
      refuseIfTaken(to);
      tree.link(from, to);
      opened.forget(to);
    },
    symlink(target, path) {
      refuseIfTaken(path);
      tree.add(path, { name: path, target, times: { mtime: timeNow() } });
      files++;
    },
  };
}
