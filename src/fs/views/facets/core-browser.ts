// The MiSTer's main menu, where cores and arcade games are picked, lists only the folders whose names start with `_`.
import type { ListedName, View } from '../view.ts';

/** Whether the games of a folder are picked in the main menu. */
export function isInCoreBrowser(source: string): boolean {
  return /\/_arcade(\/|$)|\/media\/(fat|usb\d)\/_/i.test(source);
}

/** The same view, with `_` before the name of every folder. The plain names still open. */
export function withUnderscores<V extends View>(view: V): V {
  // A file's `_` is its own.
  const plainName = (name: string): string => (/\.(mra|mgl|rbf)$/i.test(name) ? name : name.replace(/^_/, ''));
  const plain = (path: string): string => path.split('/').map(plainName).join('/');
  const shown = ({ name, type }: ListedName): ListedName => ({ name: type === 'file' ? name : `_${name}`, type });
  const own: Partial<View> = {
    stat: (path) => view.stat(plain(path)),
    list: async (path) => (await view.list(plain(path))).map(shown),
    readlink: view.readlink && ((path) => view.readlink!(plain(path))),
    open: (path, flags) => view.open(plain(path), flags),
  };
  return { ...view, ...own };
}
