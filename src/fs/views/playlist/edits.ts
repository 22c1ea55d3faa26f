// What rm, mv and ln have done inside a mounted playlist, in a form that can be applied again after a reload.
import { NameGiver } from '../short-name.ts';
import { type ViewFolder, viewNamesIn } from './arrange.ts';
import { type Item, itemIdentity } from './item.ts';

export interface NameChanges {
  /** The current names of each entry whose names the user has changed. An empty list means that it was removed. */
  names: Map<string, string[]>;
  /** Symlinks that the user made, by path. */
  made: [string, Item][];
}

/** How `now` differs from `arranged`. Changes in `earlier` are kept for entries that are missing at the moment. */
export function editsIn(now: ViewFolder, arranged: ViewFolder, items: Item[], earlier?: NameChanges): NameChanges {
  const current = viewNamesIn(now);
  const given = viewNamesIn(arranged);
  const names = new Map(earlier?.names);
  for (const [key, item] of keyed(items)) {
    const paths = current.get(item) ?? [];
    const givenPath = given.get(item)?.[0];
    current.delete(item);
    if (givenPath === undefined && paths.length === 0) continue;
    if (names.has(key) || paths.length !== 1 || paths[0] !== givenPath) names.set(key, paths);
  }
  // What is left in `current` is not in the playlist, so the user made it.
  const made = [...current].flatMap(([item, paths]) => paths.map((path): [string, Item] => [path, item]));
  return { names, made };
}

/** Changes `root`. The user's names win: another entry that now has such a name is renamed. */
export function applyNameChanges({ names, made }: NameChanges, root: ViewFolder, items: Item[]): void {
  const edited = new Map<Item, string[]>();
  for (const [key, item] of keyed(items)) {
    const paths = names.get(key);
    if (paths) edited.set(item, paths);
  }
  removeFrom(root, edited);
  for (const [item, paths] of edited) for (const path of paths) put(root, path, item);
  for (const [path, item] of made) put(root, path, item);
}

/** Gives each item a key that stays the same across reloads. It includes a count, since a file may be listed twice. */
function* keyed(items: Item[]): Generator<[string, Item]> {
  const repeats = new Map<string, number>();
  for (const item of items) {
    const identity = `${item.list ?? ''}\0${itemIdentity(item)}`;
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
  const occupant = branch.get(name);
  if (rest.length > 0 && occupant instanceof Map) return put(occupant, rest.join('/'), item);
  if (occupant) branch.set(new NameGiver((other) => branch.has(other)).apart(name, []), occupant);
  branch.set(name, rest.length > 0 ? new Map() : item);
  if (rest.length > 0) put(branch, path, item);
}
