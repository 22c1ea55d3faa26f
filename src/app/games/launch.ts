import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../../base/runtime-folder.ts';
import type { GameRef } from '../../fs/views/all-games/game-table.ts';
import { hasLauncher, isArcade, mglOf, realPathOf } from '../../fs/views/all-games/launchers.ts';
import { recordLaunch } from '../../fs/views/all-games/record-launch.ts';
import { hasCore, loadCore, requireMister } from '../../mister/load-core.ts';
import { FLAG, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { AllGames } from './all-games.ts';
import { GameMatches, type GameQuery, systemWordsOf, wordsOf } from './match-games.ts';
import type { Launch } from './types.ts';

const MOST_LISTED = 50;

/** Starts a game on this MiSTer: the one with an id, the only one that matches, or any that matches. */
export const launch = defineOperation({
  name: 'launch',
  access: 'write',
  input: inputSchema([0, Infinity], { id: TEXT, random: FLAG, facet: TEXT_LIST, favorites: FLAG, dryRun: FLAG }),
  async run({ id, random, dryRun, ...query }, context): Promise<Launch> {
    const { paths, emit } = context;
    const isSearch = query.args.length > 0 || Boolean(random || query.favorites || query.facet?.length);
    if (isSearch === (id !== undefined)) {
      throw new AlcoveError('usage', isSearch ? 'an id names the game by itself' : 'say which game to start', {
        remedy: 'Give some words of its name, or --random, or --id.',
      });
    }
    if (!dryRun) requireMister(paths.misterRoot);
    const games = await AllGames.open(context, 'now');
    for (const text of games.warnings) emit({ type: 'warning', text });
    const matches = id === undefined ? gamesMatching(games, query) : [games.withId(id)];
    const game = random ? anyStartable(matches, paths.misterRoot) : theOneMeant(matches, query.args);
    const total = matches.length;
    if (!game) return { matches: matches.slice(0, MOST_LISTED).map((each) => games.summaryOf(each)), total };
    await start(paths, game, dryRun);
    return { game: games.summaryOf(game), matches: [], total };
  },
  publish: (result) => result,
});

function gamesMatching(games: AllGames, query: GameQuery): GameRef[] {
  const matches = new GameMatches(games, query).games();
  if (matches.length > 0) return matches;
  if (games.tables.length === 0) throw new AlcoveError('not-found', 'there is no games folder on this machine');
  const asked = [...query.args, ...(query.facet ?? [])].join(' ');
  if (!asked) throw new AlcoveError('not-found', `there is no ${query.favorites ? 'favourite' : 'game'} to start`);
  throw new AlcoveError('not-found', `no ${query.favorites ? 'favourite' : 'game'} matches "${asked}"`);
}

/** Of several, the one whose whole title was given. Otherwise `Tetris` could never be told from `Tetris 2`. */
function theOneMeant(matches: GameRef[], args: string[]): GameRef | undefined {
  if (matches.length === 1) return matches[0];
  const words = wordsOf(args.join(' '));
  const exact = matches.filter(({ table, position }) => {
    const title = wordsOf(table.titleAt(position));
    const known = [...title, ...systemWordsOf(table)];
    return title.every((word) => words.includes(word)) && words.every((word) => known.includes(word));
  });
  return exact.length === 1 ? exact[0] : undefined;
}

function anyStartable(matches: GameRef[], misterRoot: string): GameRef {
  const tables = new Set(matches.map(({ table }) => table));
  const runnable = [...tables].filter((table) => !table.system?.rbf || hasCore(misterRoot, table.system.rbf));
  const startable = matches.filter(({ table, position }) => runnable.includes(table) && hasLauncher(table, position));
  const game = startable[randomInt(Math.max(1, startable.length))];
  if (game) return game;
  throw new AlcoveError('refused', 'none of the games that match can be started: each lacks a launcher or its core');
}

async function start(paths: Paths, game: GameRef, dryRun = false): Promise<void> {
  const mgl = isArcade(game.table) ? undefined : await mglOf(paths, game);
  const rbf = game.table.system?.rbf;
  if (rbf && !hasCore(paths.misterRoot, rbf)) {
    throw new AlcoveError('missing', `the core ${rbf} is not installed`, { remedy: "Run the MiSTer's updater." });
  }
  if (dryRun) return;
  // The runtime folder is in memory, so the launcher costs the card no write.
  const launcher = mgl ? join(runtimeFolder(paths), 'launch.mgl') : realPathOf(game);
  if (mgl) writeAtomic(launcher, mgl, RUNTIME_FILE_MODE);
  loadCore(paths.misterRoot, launcher);
  await recordLaunch(paths, game);
}
