import { matchesWildcard } from '../../../base/wildcard.ts';
import { foldedName } from '../../../formats/playlists/spellings.ts';
import type { Finder } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { type Item, itemAt } from './item.ts';

/** The files that match a pattern in the folders of `items`, but for those that are listed themselves. */
export async function sidecarsOf(items: Item[], patterns: string[], finder: Finder): Promise<Item[]> {
  if (patterns.length === 0) return [];
  const folded = patterns.map(foldedName);
  // As in a shell, `*` takes no hidden file: Macs leave a `._` twin beside each.
  const isWanted = (name: string): boolean =>
    folded.some((pattern) => (name[0] !== '.' || pattern[0] === '.') && matchesWildcard(pattern, foldedName(name)));
  const listed = new Map<CachedFolder, Set<string>>();
  for (const { folder, name } of items)
    if (folder) listed.set(folder, (listed.get(folder) ?? new Set<string>()).add(name));

  const sidecars: Item[] = [];
  for (const [folder, names] of listed) {
    await finder.disk.pause();
    for (const name of await folder.ask('sidecars', ({ all }) => all.filter(isWanted))) {
      const spot = names.has(name) ? undefined : await finder.find(name, folder);
      const item = spot && !('miss' in spot) ? await itemAt(spot, finder, true) : undefined;
      if (item && !('miss' in item) && item.target === undefined) sidecars.push({ ...item, sidecar: true });
    }
    folder.settle();
  }
  return sidecars;
}
