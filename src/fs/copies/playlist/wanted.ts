import { realPathOf } from '../../originals/originals.ts';
import { arrange, pathsIn } from '../../views/playlist/arrange.ts';
import { type Item, itemIdentity, originalOf } from '../../views/playlist/item.ts';
import type { PlaylistViewSpec } from '../../views/playlist/spec.ts';
import { needsPortableNames } from '../names.ts';
import type { CopyFolder, Wanted } from './plan.ts';

export interface WantedCopies {
  files: Wanted[];
  /** What is played, in order. A track that a list repeats is here each time, though it has one file. */
  tracks: Wanted[];
  warnings: string[];
}

/** The copies of a playlist's items, under the names that its mount would show, as far as the disk can hold those. */
export function wantedCopies(items: Item[], spec: PlaylistViewSpec, { type }: CopyFolder): WantedCopies {
  const pathInView = pathsIn(arrange(items, needsPortableNames(type) ? { ...spec, names: 'portable' } : spec));
  const wanted: WantedCopies = { files: [], tracks: [], warnings: [] };
  const fileOfItem = new Map<Item, Wanted>();
  const fileOfIdentity = new Map<string, Wanted>();
  for (const item of items) {
    const path = pathInView.get(item);
    if (path === undefined) continue;
    const original = originalOf(item);
    if (!original) {
      wanted.warnings.push(`${path} is only a link, and was not copied`);
      continue;
    }
    const file = { path, source: realPathOf(original), unlisted: item.sidecar ?? item.again };
    wanted.files.push(file);
    fileOfItem.set(item, file);
    if (!file.unlisted) fileOfIdentity.set(itemIdentity(item), file);
  }
  for (const item of items) {
    const file = fileOfItem.get(item) ?? fileOfIdentity.get(itemIdentity(item));
    if (file && !item.sidecar && !item.again) wanted.tracks.push(file);
  }
  return wanted;
}
