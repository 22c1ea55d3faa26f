// Which recorded files can't be relied on. None of them counts as a copy.
import { isWithin } from '../../base/bytes.ts';
import { unseenAround } from '../../store/catalog/marks.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { OpenTree } from '../browse/tree.ts';

/** `unconfirmed`: its hash is a guess. `unseen`: the last scan could not look at it. */
export type Doubt = 'rotted' | 'unconfirmed' | 'unseen';

/**
 * Gives a function that tells the doubt about an entry of the tree, if there is any. Call it in walk order: a member
 * is only as sound as its archive, which comes before it.
 */
export async function doubtsIn({
  snapshot,
  path,
  hasRottedElsewhere,
}: OpenTree): Promise<(entry: Entry) => Doubt | undefined> {
  const unseen = new Set((await unseenAround(snapshot, path)).map((place) => place.path));
  let archive: { path: string; doubt: Doubt } | undefined;
  return (entry) => {
    if (entry.member && archive && isWithin(entry.path, archive.path)) return archive.doubt;
    let doubt = markOf(entry);
    if (hasRottedElsewhere?.(entry)) doubt = 'rotted';
    if (unseen.size > 0 && liesInAny(entry.path, unseen)) doubt ??= 'unseen';
    if (doubt && entry.archive) archive = { path: entry.path, doubt };
    return doubt;
  };
}

function markOf({ rotted, unconfirmed, unseen }: Entry): Doubt | undefined {
  if (rotted !== undefined) return 'rotted';
  if (unconfirmed) return 'unconfirmed';
  return unseen === undefined ? undefined : 'unseen';
}

/** Whether one of the folders above `path` is in the set. The top is `''`. */
export function liesInAny(path: string, folders: ReadonlySet<string>): boolean {
  for (let slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
    if (folders.has(path.slice(0, slash))) return true;
  }
  return path !== '' && folders.has('');
}
