// What rm, mv and ln have done to a view, in a form that can be laid over the next one.
import { NameGiver } from '../short-name.ts';
import { type ViewFolder, itemIdentity, viewNamesIn } from './arrange.ts';
import type { Item } from './item.ts';

export interface NameChanges {
  /** The names that the user left each entry with, if they are not those that it was given. None means removed. */
  names: Map<string, string[]>;
  /** Symlinks that the user made, by path. */
  made: [string, Item][];
}

/** How `now` differs from `arranged`. Edits of `earlier` to entries that are away at present still stand. */
export function editsIn(now: ViewFolder, arranged: ViewFolder, items: Item[], earlier?: NameChanges): NameChanges {
  const [current, given] = [viewNamesIn(now), viewNamesIn(arranged)];
  const names = new Map(earlier?.names);
  for (const [key, item] of keyed(items)) {
    const [paths = [], first] = [current.get(item), given.get(item)];
    current.delete(item);
    if (!first && paths.length === 0) continue;
    if (names.has(key) || paths.length !== 1 || paths[0] !== first?.[0]) names.set(key, paths);
  }
  return { names, made: [...current].flatMap(([item, paths]) => paths.map((path): [string, Item] => [path, item])) };
}

/** Changes `root`. The user's names win: whatever else has come to stand under one is told apart. */
export function applyNameChanges({ names, made }: NameChanges, root: ViewFolder, items: Item[]): void {
  const edited = new Map<Item, string[]>();
  for (const [key, item] of keyed(items)) if (names.has(key)) edited.set(item, names.get(key)!);
  removeFrom(root, edited);
  for (const [item, paths] of edited) for (const path of paths) put(root, path, item);
  for (const [path, item] of made) put(root, path, item);
}

/** A file may be listed several times. */
function* keyed(items: Item[]): Generator<[string, Item]> {
  const repeats = new Map<string, number>();
  for (const item of items) {
    const identity = itemIdentity(item);
    repeats.set(identity, (repeats.get(identity) ?? 0) + 1);
    yield [`${repeats.get(identity)} ${identity}`, item];
  }
}

function removeFrom(branch: ViewFolder, edited: Map<Item, string[]>): void {
  for (const [name, node] of branch) {
    if (node instanceof Map) removeFrom(node, edited);
    if (node instanceof Map ? node.size === 0 : edited.has(node)) branch.delete(name);
  }
}

function put(branch: ViewFolder, path: string, item: Item): void {
  const [name = '', ...rest] = path.split('/');
  const holder = branch.get(name);
  if (rest.length > 0 && holder instanceof Map) return put(holder, rest.join('/'), item);
  if (holder) branch.set(new NameGiver((other) => branch.has(other)).apart(name, []), holder);
  branch.set(name, rest.length > 0 ? new Map() : item);
  if (rest.length > 0) put(branch, path, item);
}
