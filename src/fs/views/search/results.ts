import { basename, dirname } from 'node:path';
import { joinTime } from '../../../base/quantities.ts';
import { labelOf } from '../../../base/resource-ref.ts';
import type { Matches } from '../../../search/query.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { Finder } from '../../originals/finder.ts';
import { rootsOf } from '../../originals/index-roots.ts';
import type { Original } from '../../originals/originals.ts';
import { itemAt, originalOf } from '../playlist/item.ts';
import { markedName, marksFrom, NameGiver } from '../short-name.ts';
import type { Attributes } from '../view.ts';

/** A match: a real file, a link to something that is no file, or what a catalog knows of something out of reach. */
export type Result =
  { original: Original } | { target: string } | { recorded: Attributes; catalog: StoredIndex; isDiskAway: boolean };

export function typeOf(result: Result): Attributes['type'] {
  if ('recorded' in result) return result.recorded.type;
  return 'target' in result ? 'link' : 'file';
}

/** Finds the matches on disk, and names them. With `asLinks`, each that is within reach is a link to its path. */
export async function resultsOf(found: Matches[], mountPath: string, asLinks: boolean): Promise<Map<string, Result>> {
  const results = new Map<string, Result>();
  if (found.length === 0) return results;
  const finder = new Finder(mountPath, { stamps: false });
  const roots = rootsOf([...new Set(found.map(({ index }) => index))]);
  const taken = new Set<string>();
  const clashing: [name: string, folder: string, Result][] = [];
  for (const { index, entries } of found) {
    const root = roots.get(labelOf(index));
    for (const entry of entries) {
      const path = root === undefined || entry.member ? undefined : root + entry.path;
      if (path !== undefined && taken.has(path)) continue;
      if (path !== undefined) taken.add(path);
      const reached = path === undefined ? undefined : await reach(path, finder, asLinks);
      const result = reached ?? recordOf(entry, index, root === undefined);
      const name = nameOf(entry, index);
      if (result && results.has(name)) clashing.push([name, dirname(`/${entry.path}`), result]);
      else if (result && name !== '') results.set(name, result);
    }
  }
  const giver = new NameGiver((name) => results.has(name));
  for (const [name, folder, result] of clashing) results.set(giver.apart(name, marksFrom(folder)), result);
  finder.settle();
  return results;
}

async function reach(path: string, finder: Finder, asLinks: boolean): Promise<Result | undefined> {
  await finder.disk.pause();
  const spot = await finder.find(path);
  if ('miss' in spot) return undefined;
  if (asLinks) return { target: path };
  const item = await itemAt(spot, finder, true);
  const original = 'miss' in item ? undefined : originalOf(item);
  return original ? { original } : { target: path };
}

function recordOf(entry: Entry, catalog: StoredIndex, isDiskAway: boolean): Result | undefined {
  const { kind, scans } = catalog;
  if (kind === 'Database') return undefined;
  const mtime = joinTime(entry.mtime ?? Math.floor((scans[0]?.at ?? 0) / 1000), entry.mtimeNs);
  const isFolder = entry.type === 'dir';
  const recorded: Attributes = {
    type: isFolder ? 'dir' : 'file',
    mode: isFolder ? 0o555 : 0o444,
    size: entry.size ?? 0,
    blocks: entry.blocks,
    mtime,
  };
  return { recorded, catalog, isDiskAway };
}

/** A catalog's match names its disk even while that is connected, so that it keeps one name. */
function nameOf({ path, type }: Entry, index: StoredIndex): string {
  const name = basename(path);
  if (index.kind === 'Database') return markedName(name);
  return markedName(name, index.name, { brackets: '[]', whole: type === 'dir' });
}
