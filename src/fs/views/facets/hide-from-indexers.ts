// Other MiSTer tools index the games folders. In a view they would meet each game once for each pair of its values.
import { holdsFolderOpen, processIds, programOf } from '../../../mister/processes.ts';
import type { View } from '../view.ts';

/** Zaparoo asks for this name in each folder, and skips one that has it. */
const MARKER = '.zaparooignore';
/** mrext's programs know no marker, and follow links. */
const INDEXERS = /^(search|remote|random|launchsync|launchseq|lastplayed|playlog|nfc|tapto)\.sh$|^samindex$/;

/** The same view, which those tools find marked or empty. */
export function hiddenFromIndexers<V extends View>(view: V, mountPath: string): V {
  const isIndexer = (pid: string): boolean => INDEXERS.test(programOf(pid)) && holdsFolderOpen(pid, mountPath);
  const own: Partial<View> = {
    stat: (path) => (path === MARKER ? { type: 'file', mode: 0o444, size: 0, mtime: 0n } : view.stat(path)),
    open: (path, flags) => (path === MARKER ? { read: () => 0 } : view.open(path, flags)),
    list: (path) => (path === '' && processIds().some(isIndexer) ? [] : view.list(path)),
  };
  return { ...view, ...own };
}
