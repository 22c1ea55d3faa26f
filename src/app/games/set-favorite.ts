import { AlcoveError } from '../../base/error.ts';
import { gamesWithFacets } from '../../fs/views/facets/games-with-facets.ts';
import { MarksKeeper } from '../../fs/views/facets/marks-keeper.ts';
import { pathOf } from '../../indexers/games/library.ts';
import { backgroundReader } from '../../mister/background-reads.ts';
import { FLAG, inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { AllGames } from './all-games.ts';
import type { GameSummary } from './types.ts';

/** Makes the game with this id a favourite, or with `on: false` clears it, just as its view would. */
export const setFavorite = defineOperation({
  name: 'setFavorite',
  access: 'write',
  input: inputSchema([1, 1], { on: FLAG }),
  async run({ args: [id = ''], on = true }, context): Promise<GameSummary> {
    const { paths, emit } = context;
    const games = await AllGames.open(context, 'if-due');
    const game = games.withId(id);
    const { spec } = game.table;
    const hooks = { onOwnOpen: await backgroundReader(paths, spec) };
    const { library } = await gamesWithFacets(spec, { paths }, hooks);
    const path = game.table.pathAt(game.position);
    const position = library.games.findIndex((each) => pathOf(each) === path);
    if (position < 0) throw new AlcoveError('not-found', `the game "${id}" is gone`);
    const marks = new MarksKeeper(spec, { paths, log: (text) => emit({ type: 'warning', text }) }, hooks);
    await marks.setFavorite(library, position, on).finally(() => marks.close());
    return { ...games.summaryOf(game), isFavorite: on };
  },
  publish: (result) => result,
});
