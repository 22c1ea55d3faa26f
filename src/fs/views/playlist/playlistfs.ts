import { AlcoveError } from '../../../base/error.ts';
import type { View, ViewContext } from '../view.ts';
import type { PlaylistTree } from './tree.ts';

const WRITE_BITS = 0o222;
const EXECUTE_BITS = 0o111;

/** A playlist as PlaylistFS shows it: modes say what the mount allows, link counts are the mount's own, and no file can be made. */
export function asPlaylistFs(view: View, tree: PlaylistTree, context: ViewContext): View {
  const { readOnly, noexec } = context;
  const hiddenBits = (readOnly ? WRITE_BITS : 0) | (noexec ? EXECUTE_BITS : 0);
  return {
    ...view,
    async stat(path) {
      const node = tree.find(path);
      const attributes = await view.stat(path);
      if (!attributes || !node || node instanceof Map) return attributes;
      const mode = attributes.type === 'file' ? attributes.mode & ~hiddenBits : attributes.mode;
      return { ...attributes, mode, nlink: tree.linksOf(node) };
    },
    create(path) {
      // To replace a file, `mv` and `install` remove it first. The file must come back when the rest then fails.
      tree.undoUnlink(path);
      context.log(`refused to make ${path}: as in PlaylistFS, this mount holds no files of its own`);
      throw new AlcoveError('EPERM', 'this mount holds no files of its own');
    },
  };
}
