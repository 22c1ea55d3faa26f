// `~ Manage Data` lets a user with only a gamepad set favourites and facets: entering a mark's folder and going back
// toggles the mark. visits.ts explains why programs that walk the tree, such as backups, can't do the same.
import { basename } from 'node:path';
import { problemOf, sentenceOf } from '../../../base/error.ts';
import type { ListedName, ViewContext } from '../view.ts';
import { FAVORITES, RECENTS, startingWith } from './browse.ts';
import { setFacet } from './facet-index.ts';
import type { ViewState } from './view-state.ts';
import { labelled, letterOf, LETTERS } from './labels.ts';
import type { MarksKeeper } from './marks-keeper.ts';
import { type DirNode, EMPTY, menu, menuOf, type Node } from './node.ts';
import type { FacetViewSpec } from './spec.ts';
import { Visits } from './visits.ts';

/** The folder that the link `~ Manage Data` leads to. */
export const MANAGE_TARGET = '.manage';

const VISIT = /^Start ([1-9]\d{0,2})$/;
const HINT = '~ Enter a mark, then go back';
const CANCEL = '~ Go back to save, or enter to cancel';
const CANCELLED = '~ Cancelled, go back';
const LOST = '~ Go back to Start';
const FAILED = '~ Not saved, see the log';
const NOTES = [HINT, CANCEL, CANCELLED, LOST, FAILED];

/** The folder of a mark, as it was named when it was entered. */
interface Mark extends DirNode {
  flip(): Promise<unknown>;
}

type Find = (path: string) => Promise<Node | undefined>;

const note = (text: string): ListedName => ({ name: text, type: 'dir' });

export class Manage {
  readonly #visits = new Visits();
  readonly #spec: FacetViewSpec;
  readonly #context: ViewContext;
  readonly #keeper: MarksKeeper;

  constructor(spec: FacetViewSpec, context: ViewContext, keeper: MarksKeeper) {
    this.#keeper = keeper;
    this.#spec = spec;
    this.#context = context;
  }

  folder(shown: ViewState): DirNode {
    return {
      type: 'dir',
      list: () => [note(`Start ${this.#visits.begin()}`)],
      child: (name) => (VISIT.test(name) ? withNotes(this.#start(shown)) : undefined),
    };
  }

  /** Lists a folder below a `Start`, first saving the mark that the visitor comes back from. Undefined for other paths. */
  list(path: string, find: Find): Promise<ListedName[]> | undefined {
    const [top, start = ''] = path.split('/', 2);
    const number = top === MANAGE_TARGET ? Number(VISIT.exec(start)?.[1]) : NaN;
    if (!number) return undefined;
    // Noted before anything is awaited, so that moves count in the order in which they were made.
    const move = this.#visits.list(number, path, path.endsWith(`/${CANCEL}`));
    if (move.is === 'walk') return Promise.resolve(NOTES.includes(basename(path)) ? [] : [note(LOST)]);
    if (move.is === 'return' && [CANCEL, CANCELLED].includes(basename(move.from)))
      return Promise.resolve([note(CANCELLED)]);
    return this.#listAfterSaving(path, number, move.is === 'return' ? move.from : undefined, find);
  }

  async #listAfterSaving(path: string, visit: number, leftPath: string | undefined, find: Find): Promise<ListedName[]> {
    const left = leftPath === undefined ? undefined : await find(leftPath);
    const notes = left && 'flip' in left ? await this.#save(left as Mark, visit) : [];
    const node = await find(path);
    return [...(node?.type === 'dir' ? node.list() : []), ...notes];
  }

  async #save(mark: Mark, visit: number): Promise<ListedName[]> {
    try {
      await mark.flip();
      this.#visits.trust(visit);
      return [];
    } catch (error) {
      this.#context.log(`could not save a mark: ${sentenceOf(problemOf(error))}`);
      return [note(FAILED)];
    }
  }

  #start(shown: ViewState): DirNode {
    const { library, favorites, recents } = shown;
    const games = (positions: Iterable<number>): DirNode => {
      const labels = labelled(positions, (position) => library.games[position]!.id);
      return menuOf(labels, (position) => this.#game(shown, position));
    };
    // A game that is removed from the favourites leaves that list while the user is still in its folder.
    const stillThere = (list: DirNode): DirNode => ({
      ...list,
      child: (name) => list.child(name) ?? games(library.games.keys()).child(name),
    });
    const used = new Set(library.games.map(({ name }) => letterOf(name)));
    const letters = LETTERS.filter((letter) => used.has(letter));
    return menu([
      [`# ${RECENTS}`, () => stillThere(games(recents))],
      [`# ${FAVORITES}`, () => stillThere(games(favorites))],
      ...letters.map((letter) => [letter, () => games(startingWith(library, letter))] as const),
    ]);
  }

  #game({ library, facets, favorites }: ViewState, game: number): DirNode {
    const { paths } = this.#context;
    const spec = this.#spec;
    const valuesFolder = (facet: string, values: Map<string, Uint32Array>): DirNode => {
      const labels = labelled(values.keys(), String);
      return marks(
        [...labels].map(([label, value]) => [label, values.get(value)!.includes(game)]),
        (label, on) => setFacet({ paths, spec, library }, game, `${facet}/${labels.get(label)}`, on),
      );
    };
    const favorite = marks([['Favorite', favorites.includes(game)]], (_label, on) =>
      this.#keeper.setFavorite(library, game, on),
    );
    const others = menuOf(
      labelled(facets, ([facet]) => facet, [HINT]),
      (each) => valuesFolder(...each),
    );
    return {
      type: 'dir',
      list: () => [...favorite.list(), ...others.list()],
      child: (name) => favorite.child(name) ?? others.child(name),
    };
  }
}

/**
 * A folder for each mark. The name that was entered decides the new state, so entering `[ ] Action` twice does not undo it.
 * The hint also ensures that a mark is never the only name in its folder.
 */
function marks(states: [label: string, on: boolean][], set: (label: string, on: boolean) => Promise<unknown>): DirNode {
  return {
    type: 'dir',
    list: () => [...states.map(([label, on]) => note(`[${on ? 'X' : ' '}] ${label}`)), note(HINT)],
    child(name): Mark | undefined {
      const [, box, label] = /^\[([ X])\] (.*)$/s.exec(name) ?? [];
      if (!states.some(([known]) => known === label)) return undefined;
      return { ...EMPTY, list: () => [note(CANCEL)], flip: () => set(label!, box === ' ') };
    },
  };
}

/** Makes every note an empty folder, wherever it is shown. */
function withNotes(folder: DirNode): DirNode {
  return {
    ...folder,
    child(name) {
      if (NOTES.includes(name)) return EMPTY;
      const inner = folder.child(name);
      return inner?.type === 'dir' ? withNotes(inner) : inner;
    },
  };
}
