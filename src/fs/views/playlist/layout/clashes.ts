// Under a template, two rips of an album have the same names. Each of the files then gets a mark from its own path. So no
// name depends on the playlist's order, and a newcomer never takes over the name of another file.
import { digest } from '../../../../base/digest.ts';
import { groupBy } from '../../../../base/group-by.ts';
import { foldedName } from '../../../../formats/playlists/spellings.ts';
import { marksFrom, splitEnding } from '../../short-name.ts';
import type { ViewFolder } from '../arrange.ts';
import { type Item, itemIdentity } from '../item.ts';
import type { FolderBuilder, FolderOf } from './folders.ts';

/** The files that want one name, each with its spelling of it. */
interface Clash {
  builder: FolderBuilder;
  rivals: Map<string, { item: Item; name: string }>;
}

/** Shows each item under its name, or marked if another file or a folder wants that name too. */
export function showApart(
  items: Item[],
  nameOf: (item: Item) => string,
  folderOf: FolderOf,
  spell: (name: string) => string,
): void {
  const clashes = new Map<Item | ViewFolder, Clash>();
  for (const item of items) {
    const builder = folderOf(item);
    const name = nameOf(item);
    const occupant = builder.occupant(name);
    if (occupant === undefined) {
      builder.put(name, item);
    } else if (occupant instanceof Map || itemIdentity(occupant) !== itemIdentity(item)) {
      const clash: Clash = clashes.get(occupant) ?? { builder, rivals: new Map() };
      clash.rivals.set(itemIdentity(item), { item, name });
      clashes.set(occupant, clash);
    }
  }
  for (const [occupant, { builder, rivals }] of clashes) {
    if (occupant instanceof Map) continue;
    const name = nameOf(occupant);
    builder.remove(name);
    rivals.set(itemIdentity(occupant), { item: occupant, name });
  }
  for (const { builder, rivals } of clashes.values()) {
    const marked = Array.from(rivals.values(), (rival) => ({ ...rival, marks: marksOf(rival.item).map(spell) }));
    const users = groupBy(
      marked.flatMap(({ marks }) => [...new Set(marks.map(foldedName))]),
      (mark) => mark,
    );
    for (const { item, name, marks } of marked) {
      const own = marks.filter((mark) => users.get(foldedName(mark))?.length === 1);
      builder.put(builder.giver.apart(name, own), item);
    }
  }
}

/** What may tell a file from its rivals, the most readable first. */
function marksOf(item: Item): string[] {
  const [folder = '', twoFolders = ''] = marksFrom(item.folder?.path ?? '');
  return [folder, twoFolders, splitEnding(item.name)[0], digest(itemIdentity(item)).slice(0, 8)].filter(Boolean);
}
