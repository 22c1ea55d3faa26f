import { matchesWildcard } from '../../../base/wildcard.ts';
import { foldedName } from '../../../formats/playlists/spellings.ts';
import type { Finder } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { type Item, itemAt } from './item.ts';

/** The files that match a pattern in the folders of `items`, except those that are listed themselves. */
export async function sidecarsOf(items: Item[], patterns: string[], finder: Finder): Promise<Item[]> {
  if (patterns.length === 0) return [];
  const folded = patterns.map(foldedName);
  // As in a shell, `*` takes no hidden file: Macs leave a `._` twin beside each.
  const isWanted = (name: string): boolean =>
    folded.some((pattern) => (name[0] !== '.' || pattern[0] === '.') && matchesWildcard(pattern, foldedName(name)));
  const listed = new Map<CachedFolder, Set<string>>();
  for (const { folder, name } of items) {
    if (!folder) continue;
    const names = listed.get(folder) ?? new Set<string>();
    names.add(name);
    listed.set(folder, names);
  }

  const sidecars: Item[] = [];
  for (const [folder, names] of listed) {
    await finder.disk.pause();
    for (const name of await folder.ask('sidecars', ({ all }) => all.filter(isWanted))) {
      if (names.has(name)) continue;
      const found = await finder.find(name, folder);
      if ('miss' in found) continue;
      const item = await itemAt(found, finder, true);
      if (!('miss' in item) && item.target === undefined) sidecars.push({ ...item, sidecar: true });
    }
    folder.settle();
  }
  return sidecars;
}
