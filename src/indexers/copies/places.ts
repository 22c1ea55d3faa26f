import { parentOf } from '../../base/entry-path.ts';
import { codeOf } from '../../base/error.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { openEach } from '../../reports/browse/tree.ts';

/** What some places stand for now, with wildcards expanded and those within others left out. */
export async function resolvePlaces(wanted: IndexPath[]): Promise<{ places: IndexPath[]; missing: IndexPath[] }> {
  const found: IndexPath[] = [];
  const missing: IndexPath[] = [];
  for (const place of wanted) {
    try {
      for await (const { index, path } of openEach([place])) found.push({ index, path });
    } catch (error) {
      if (codeOf(error) !== 'not-found') throw error;
      missing.push(place);
    }
  }
  return { places: outermost(found), missing };
}

function outermost(places: IndexPath[]): IndexPath[] {
  const byTitle = new Map(places.map((place) => [`${place.index.name}:${place.path}`, place]));
  const liesInAnother = ({ index, path }: IndexPath): boolean =>
    path !== '' && (byTitle.has(`${index.name}:${parentOf(path)}`) || liesInAnother({ index, path: parentOf(path) }));
  return [...byTitle.values()].filter((place) => !liesInAnother(place));
}
