import type { IndexPath } from './index-path.ts';
import { openEach } from './tree.ts';

/** The places that the paths name, sorted as `-S` sorts the contents of a folder. */
export async function largestFirst(indexPaths: IndexPath[], signal?: AbortSignal): Promise<IndexPath[]> {
  if (indexPaths.length === 1 && !indexPaths[0]?.wildcards) return indexPaths;
  const places: { place: IndexPath; size: number; files: number }[] = [];
  for await (const { index, scan, path, top, snapshot } of openEach(indexPaths, signal)) {
    const totals = top.type === 'dir' ? await snapshot.totalsOf(path) : undefined;
    places.push({ place: { index, scan, path }, size: totals?.size ?? top.size ?? 0, files: totals?.files ?? 0 });
  }
  return places.sort((a, b) => b.size - a.size || b.files - a.files).map(({ place }) => place);
}
