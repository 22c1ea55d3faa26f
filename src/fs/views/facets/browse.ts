// The folders of the view, from its root down to each list of games.
import { listedAmong } from '../../../indexers/games/packs.ts';
import { stemOf } from '../../../store/facets/game-names.ts';
import type { FacetIndex } from './facet-index.ts';
import { gameList } from './game-list.ts';
import type { ViewState } from './view-state.ts';
import { labelled, letterOf, LETTERS } from './labels.ts';
import type { Library } from './library.ts';
import { type DirNode, menu, menuOf, withLinkedFolder } from './node.ts';

export const FAVORITES = 'Favorites';
export const RECENTS = 'Recently Played';
export const MANAGE = '~ Manage Data';
const IN_ORDER = 'Recently Played, in Order';
const RESERVED = [FAVORITES, RECENTS, IN_ORDER, 'A-Z', MANAGE];

export function browse(shown: ViewState, refine: boolean): DirNode {
  const { library, facets } = shown;
  const favorites = listedAmong(library.standIns, shown.favorites, true);
  const recents = listedAmong(library.standIns, shown.recents, true);
  const valueFolder = (facet: string, games: Uint32Array): DirNode => {
    const list = gameList(library, games);
    const narrowed = (): DirNode =>
      menu(facetFolders(within(facets, games, facet), (_facet, fewer) => gameList(library, fewer)));
    return refine ? withLinkedFolder(list, '~ Refine', '.refine', narrowed) : list;
  };
  return menu([
    [FAVORITES, () => gameList(library, favorites)],
    [RECENTS, () => gameList(library, recents)],
    [IN_ORDER, () => inOrder(library, recents)],
    ['A-Z', () => menu(LETTERS.map((letter) => [letter, () => gameList(library, startingWith(library, letter))]))],
    ...facetFolders(facets, valueFolder),
  ]);
}

export function startingWith({ games, standIns }: Library, letter: string): number[] {
  const positions: number[] = [];
  games.forEach(({ name }, position) => {
    const isListed = !standIns || standIns[position] === position;
    if (isListed && letterOf(name) === letter) positions.push(position);
  });
  return positions;
}

function facetFolders(
  facets: FacetIndex,
  open: (facet: string, games: Uint32Array) => DirNode,
): [string, () => DirNode][] {
  const valuesMenu = (facet: string, values: Map<string, Uint32Array>): DirNode => {
    const byLabel = labelled(values, ([value]) => value);
    return menuOf(byLabel, ([, games]) => open(facet, games));
  };
  const byLabel = labelled(facets, ([facet]) => facet, RESERVED);
  return [...byLabel].map(([label, [facet, values]]) => [label, () => valuesMenu(facet, values)]);
}

/** The other facets of these games. */
function within(facets: FacetIndex, games: Uint32Array, except: string): FacetIndex {
  const chosen = new Uint8Array(games.at(-1)! + 1);
  for (const game of games) chosen[game] = 1;
  const isChosen = (game: number): boolean => chosen[game] === 1;
  const narrowed: FacetIndex = new Map();
  for (const [facet, values] of facets) {
    if (facet === except) continue;
    const kept = [...values].filter(([, all]) => all.some(isChosen));
    if (kept.length > 0) narrowed.set(facet, new Map(kept.map(([value, all]) => [value, all.filter(isChosen)])));
  }
  return narrowed;
}

/** MiSTer's menu sorts by name, and a game that is renamed loses its saves. So the number goes on a folder around it. */
function inOrder(library: Library, recents: number[]): DirNode {
  const labels = labelled(recents, (position) => stemOf(library.games[position]!.name));
  const labelOf = new Map([...labels].map(([label, position]) => [position, label]));
  return {
    type: 'dir',
    list: () =>
      recents.map((position, at) => ({
        name: `${String(at + 1).padStart(2, '0')} ${labelOf.get(position)}`,
        type: 'dir',
      })),
    // The number is ignored: playing a game moves it to the top, but its tracks are still opened by the old path.
    child(name) {
      const position = /^\d\d /.test(name) ? labels.get(name.slice(3)) : undefined;
      return position === undefined ? undefined : gameList(library, [position]);
    },
  };
}
