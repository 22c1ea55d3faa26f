// Which file each favourite and recent play stands for. A record is only a name, as in Peek, and names change hands.
// Views write these files by themselves, so they are kept apart from the records: browsing puts no favourite at risk.
import { join } from 'node:path';
import type { Paths } from '../../base/paths.ts';
import { collectionId, type Section } from './keys.ts';
import { readSeal, readSealed, writeSealed } from './sealed-file.ts';

export interface Identity {
  /** Where the game was last seen, from the games folder. */
  path: string;
  /** The size and time of its files then. */
  size?: number;
  mtimeMs?: number;
  /** What it held. Missing for an empty file, and until it has been read. */
  contents?: string;
  /** It was not among the games with this digest, so those need not be searched again. */
  missedIn?: string;
}

/** By the name in the record. */
export type Identities = Map<string, Identity>;

function copiesOf(paths: Paths, { sort, collection }: Section): string[] {
  const name = `${sort}-${collectionId(collection)}.jsonl`;
  return ['own', 'spare'].map((folder) => join(paths.data, 'identities', folder, name));
}

/** The first good copy, which is also written first. With none, records go by their names until they are read again. */
export function readIdentities(paths: Paths, section: Section): Identities {
  for (const file of copiesOf(paths, section)) {
    const copy = readSealed<Section, { games: [string, Identity][] }>(file);
    if (typeof copy !== 'string') return new Map(copy.body().games);
  }
  return new Map();
}

export function identitiesStamp(paths: Paths, section: Section): string {
  return copiesOf(paths, section).map(readSeal).join('');
}

/** Applies `edit`, which may be run twice. Takes the lock and writes only if it changes something. */
export async function editIdentities(paths: Paths, section: Section, edit: (known: Identities) => void): Promise<void> {
  const edited = (): [string, Identity][] | undefined => {
    const known = readIdentities(paths, section);
    const before = JSON.stringify([...known]);
    edit(known);
    return JSON.stringify([...known]) === before ? undefined : [...known];
  };
  if (!edited()) return;
  const { withLock } = await import('../lock.ts');
  await withLock(paths, 'facets', () => {
    const games = edited();
    if (games) writeSealed(copiesOf(paths, section), { sort: section.sort, collection: section.collection }, { games });
  });
}
