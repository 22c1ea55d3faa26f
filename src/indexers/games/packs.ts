// ROM packs hold one game many times: as copies in several folders, and as releases for each region.
import { systemOfFile } from '../../formats/facets/dat-systems.ts';
import { nameTags } from '../../formats/facets/name-tags.ts';
import { groupBy } from '../../base/group-by.ts';
import type { Checksum } from '../../store/facets/checksums.ts';
import { foldName, stemOf } from '../../store/facets/game-names.ts';
import type { Game } from './library.ts';
import { titleKey } from './titles.ts';

export interface PackRules {
  /** Regions or languages, the best first. Of a game's releases, only the best is listed. */
  prefer?: readonly string[];
  /** A ROM with one of these tags is not listed. */
  hide?: readonly string[];
}

export const LEFT_OUT = -1;

/** For each game, the position of the one that is listed for it: its own, that of an identical copy, or `LEFT_OUT`. */
export type StandIns = Int32Array;

const UNFINISHED = /\b(alpha|beta|proto|prototype|demo|sample|kiosk|promo|preview|debug|pirate|hack)\b/;
/** How GoodTools marks a bad, hacked, overdumped, pirated, trained or translated ROM. */
const ALTERED = /\[([bhopt]\d*|h[A-Z]\w*|T[+-][^\]]*)\]/;
const PART = /^(dis[ck]|cd|side|tape|part)\b/;

/**
 * The games that may be copies of each other. A game's saves go by its name, so a copy under another name counts only
 * where `prefer` asks for one ROM of each game.
 */
export function possibleCopies(games: readonly Game[], { prefer }: PackRules): readonly Game[] {
  if (prefer?.length) return games;
  const shared = new Set<string>();
  for (const { id, name } of games) if (id !== name) shared.add(name);
  return shared.size > 0 ? games.filter(({ name }) => shared.has(name)) : [];
}

/** Undefined if every game is listed. */
export function standInsOf(
  games: readonly Game[],
  rules: PackRules,
  checksumOf: (game: Game) => Checksum | undefined,
): StandIns | undefined {
  const { prefer = [], hide = [] } = rules;
  const candidates = new Set(possibleCopies(games, rules));
  if (candidates.size === 0 && hide.length === 0) return undefined;
  const standIns = new Int32Array(games.length).fill(LEFT_OUT);
  let releases = games.map((game, position): Release => ({ game, position, rank: [] }));
  if (hide.length > 0) releases = releases.filter(({ game }) => !hasTag(game.name, hide.map(foldName)));
  if (prefer.length > 0) releases = bestReleases(releases, prefer.map(foldName));

  const firstCopies = new Map<string, number>();
  for (const { game, position } of releases) {
    standIns[position] = position;
    const checksum = candidates.has(game) ? checksumOf(game) : undefined;
    if (!checksum?.size) continue;
    const contents = `${checksum.crc32} ${checksum.size} ${prefer.length > 0 ? '' : game.name}`;
    const first = firstCopies.get(contents);
    if (first === undefined) firstCopies.set(contents, position);
    else standIns[position] = first;
  }
  return standIns.every((standIn, position) => standIn === position) ? undefined : standIns;
}

interface Release {
  game: Game;
  position: number;
  /** Compared item by item; the lower is the better. */
  rank: number[];
}

/** What stands in a name's round and square brackets, in lower case. */
function tagsOf(name: string): string[] {
  const brackets = foldName(stemOf(name)).match(/\([^()]+\)|\[[^[\]]+\]/g) ?? [];
  return brackets.flatMap((bracket) => bracket.slice(1, -1).split(',')).map((tag) => tag.trim());
}

function valuesOf(name: string, wanted: 'Region' | 'Language'): string[] {
  return nameTags(name).flatMap(([facet, value]) => (facet === wanted ? foldName(value) : []));
}

/** `Beta` also hides `(Beta 2)`. A release for several regions is hidden only if all of them are. */
function hasTag(name: string, hidden: string[]): boolean {
  const regions = valuesOf(name, 'Region');
  if (regions.length > 0 && regions.every((region) => hidden.includes(region))) return true;
  const isHidden = (tag: string): boolean =>
    hidden.some((word) => tag.startsWith(word) && !/^\p{L}/u.test(tag.slice(word.length)));
  return tagsOf(name).some((tag) => !regions.includes(tag) && isHidden(tag));
}

/** The best release of each game, and then the files whose names give no region, which can't be compared. */
function bestReleases(all: Release[], prefer: string[]): Release[] {
  const isRelease = ({ game }: Release): boolean => valuesOf(game.name, 'Region').length > 0;
  const gameOf = ({ game: { name } }: Release): string => {
    const parts = tagsOf(name).filter((tag) => PART.test(tag));
    return [titleKey(name) || name, systemOfFile(name)?.name, ...parts].join('/');
  };
  const best = [...groupBy(all.filter(isRelease), gameOf).values()].flatMap((releases) => {
    if (releases.length === 1) return releases;
    for (const release of releases) release.rank = rankOf(release.game.name, prefer);
    return releases.sort(byRank).slice(0, 1);
  });
  return [...best, ...all.filter((release) => !isRelease(release))];
}

/** A finished game comes before a beta or a bad dump, then the region counts, then the latest revision, then the plainest name. */
function rankOf(name: string, prefer: string[]): number[] {
  const tags = tagsOf(name);
  const regions = valuesOf(name, 'Region');
  const places = [...regions, ...valuesOf(name, 'Language'), ...tags];
  const isWorldwide = regions.includes('world') && !prefer.includes('world');
  const choice = prefer.findIndex((wanted) => places.includes(wanted));
  // A release for the world suits the first choice, though less than one made for it.
  const otherwise = isWorldwide ? 0.5 : prefer.length;
  const regionRank = choice < 0 ? otherwise : Math.min(choice, otherwise);
  const isUnfinished = tags.some((tag) => UNFINISHED.test(tag)) || ALTERED.test(name);
  return [Number(isUnfinished), regionRank, -Math.max(0, ...tags.map(revisionOf)), tags.length];
}

/** `Rev 2`, `Rev B` and `v1.2` count upwards from a first release, which is 0. */
function revisionOf(tag: string): number {
  const [, number, letter] = /^rev ?(?:(\d+(?:\.\d+)?)|([a-z]))$/.exec(tag) ?? [];
  if (letter) return letter.charCodeAt(0) - 'a'.charCodeAt(0) + 1;
  return Number(number ?? /^v(\d+(?:\.\d+)?)/.exec(tag)?.[1] ?? 0);
}

function byRank(a: Release, b: Release): number {
  const differences = a.rank.map((value, at) => value - (b.rank[at] ?? 0));
  return differences.find((difference) => difference !== 0) ?? a.position - b.position;
}

/** The positions to list for these games, in their order and each once. `keepsLeftOut` is for games that the user chose. */
export function listedAmong(standIns: StandIns | undefined, games: Iterable<number>, keepsLeftOut = false): number[] {
  const listed = new Set<number>();
  for (const position of games) {
    const standIn = standIns?.[position] ?? position;
    if (standIn !== LEFT_OUT) listed.add(standIn);
    else if (keepsLeftOut) listed.add(position);
  }
  return [...listed];
}
