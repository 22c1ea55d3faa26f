// Which games the favourites and the recent plays stand for. marks-keeper.ts keeps that up to date.
import type { Paths } from '../../../base/paths.ts';
import { editIdentities, type Identity, readIdentities } from '../../../store/facets/identities.ts';
import { readOwn } from '../../../store/facets/own.ts';
import { playedIn } from '../../../store/facets/recents.ts';
import { gamesAtPaths } from './game-finder.ts';
import type { Library } from './library.ts';

const MOST_NAMED = 10;

export interface MarkSection {
  sort: 'fav' | 'rec';
  collection: string;
}

export interface MarkedGame {
  /** The name in the record. */
  name: string;
  identity?: Identity;
  /** Empty if the game is gone. A record with no identity goes by its name, which may fit several. */
  positions: number[];
}

/** The user's own records of a section. Recents come newest first. */
export function markedGames(paths: Paths, section: MarkSection, { games, matcher }: Library): MarkedGame[] {
  const names = markedNames(paths, section);
  if (names.length === 0) return [];
  const identities = readIdentities(paths, section);
  const atPath = gamesAtPaths(
    games,
    names.flatMap((name) => identities.get(name)?.path ?? []),
  );
  return names.map((name) => {
    const identity = identities.get(name);
    if (!identity) return { name, positions: matcher.own(name) };
    const position = atPath.get(identity.path);
    return { name, identity, positions: position === undefined ? [] : [position] };
  });
}

function markedNames(paths: Paths, section: MarkSection): string[] {
  const { put } = readOwn(paths, section);
  return section.sort === 'rec' ? playedIn(put) : put.get('');
}

/** Stores which file a record stands for. Also drops the identities of records that are no more. */
export function rememberIdentity(paths: Paths, section: MarkSection, name: string, identity: Identity): Promise<void> {
  return editIdentities(paths, section, (known) => {
    const names = new Set(markedNames(paths, section));
    // A keeper may be about to give a record the other name that its file has here.
    const inUse = new Set([...names].map((each) => known.get(each)?.path));
    for (const [each, { path }] of known) if (!names.has(each) && !inUse.has(path)) known.delete(each);
    known.set(name, identity);
  });
}

/** A warning for each favourite that has no file. Its record is kept, since the file may come back. */
export function goneWarnings(favorites: MarkedGame[], collection: string): string[] {
  const gone = favorites.filter(({ positions }) => positions.length === 0);
  const named = gone.slice(0, MOST_NAMED).map(({ name, identity }) => {
    const was = identity && identity.path !== name ? ` (it was ${identity.path})` : '';
    return `the favourite ${name} is gone${was}`;
  });
  if (gone.length <= MOST_NAMED) return named;
  return [
    ...named,
    `${gone.length - MOST_NAMED} more are gone; \`alcove db get fav/${collection}\` lists all favourites`,
  ];
}
