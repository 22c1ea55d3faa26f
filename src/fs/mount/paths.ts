import { andThen, type Awaitable, type ListedName, type View } from '../views/view.ts';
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

/** Lists a folder, and gives each name as the mount shows it. */
export function forEachListed(
  view: View,
  path: string,
  log: (line: string) => void,
  take: (shown: string, listed: ListedName) => void,
): Awaitable<void> {
  const takeBatch = (batch: ListedName[]): void => {
    for (const listed of batch) {
      const shown = listedName(listed.name);
      if (shown === undefined) log(`left out ${JSON.stringify(listed.name)}, which can't be a file's name`);
      else take(shown, listed);
    }
  };
  return view.listInBatches ? view.listInBatches(path, takeBatch) : andThen(view.list(path), takeBatch);
}

/** Turns a path in the mount, with its leading slash, into the view's path. */
export function viewPath(view: View, path: string): string | Promise<string> {
  return hasEscapes(path) ? unescapePath(view, path.slice(1)) : path.slice(1);
}

async function unescapePath(view: View, path: string): Promise<string> {
  const names: string[] = [];
  for (const shown of path.split('/')) names.push(await nameInView(view, names.join('/'), shown));
  return names.join('/');
}

/** The view's name for one that the mount shows in a folder. */
export async function nameInView(view: View, folder: string, shown: string): Promise<string> {
  if (!isShortened(shown)) return realName(shown);
  const name = longNames.get(shown) ?? (await view.list(folder)).find((item) => listedName(item.name) === shown)?.name;
  if (name === undefined) throw refusal('ENOENT');
  return name;
}
