import type { View } from '../views/view.ts';
import { refusal } from './errno.ts';
import { hasEscapes, isListable, isShortened, realName, shownName } from './names.ts';

const REMEMBERED = 50_000;

/** Shortened names and their real ones. The hash in each makes it good for any folder and any view. */
const longNames = new Map<string, string>();

/** The name to list, or undefined where there can be none. */
export function listedName(name: string): string | undefined {
  if (!isListable(name)) return undefined;
  const shown = shownName(name);
  if (shown !== name && isShortened(shown)) {
    if (longNames.size >= REMEMBERED) longNames.clear();
    longNames.set(shown, name);
  }
  return shown;
}

/** Turns a path in the mount, with its leading slash, into the view's path. */
export function viewPath(view: View, path: string): string | Promise<string> {
  return hasEscapes(path) ? unescapePath(view, path.slice(1)) : path.slice(1);
}

async function unescapePath(view: View, path: string): Promise<string> {
  const names: string[] = [];
  for (const shown of path.split('/')) {
    const name = isShortened(shown)
      ? (longNames.get(shown) ??
        (await view.list(names.join('/'))).find((item) => listedName(item.name) === shown)?.name)
      : realName(shown);
    if (name === undefined) throw refusal('ENOENT');
    names.push(name);
  }
  return names.join('/');
}
