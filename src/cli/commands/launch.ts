import { launch } from '../../app/games/launch.ts';
import type { Launch } from '../../app/games/types.ts';
import { formatCount } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Start a game on a MiSTer, by a few words of its name',
  usage: '[WORD...]',
  arity: [0, Infinity],
  description:
    "Each word must be in the game's name, or be a word of its system's. The one game that matches is started, and so is " +
    'the one whose whole name was given. Otherwise the games are listed with their ids, and the exit code is 1.',
  examples: ['alcove launch zelda link snes', 'alcove launch --random', 'alcove launch --random --facet Genre/Puzzle'],
  options: {
    random: { help: 'start any one of the games that match' },
    facet: {
      value: 'FACET/VALUE',
      multiple: true,
      help: 'only games with this value, such as Year/1991 or System/Arcade',
    },
    favorites: { help: 'only favourites' },
    id: { value: 'ID', help: 'start the game with this id, as a list of matches shows it' },
    'dry-run': { help: 'say which game would be started' },
    ...JSON_OUTPUT,
  },
  async run(args, { json, random, facet, favorites, id, 'dry-run': dryRun }, context) {
    const result = await launch.run({ args, random, facet, favorites, id, dryRun }, context);
    if (json) context.terminal.json(result);
    else printLaunch(context.terminal, result, dryRun);
    return result.game ? 0 : 1;
  },
});

function printLaunch(terminal: Terminal, { game, matches, total }: Launch, dryRun: boolean): void {
  if (game)
    return terminal.line(terminal.show(`${dryRun ? 'Would start' : 'Starting'} ${game.title} [${game.system}]`));
  terminal.line(`${formatCount(total)} games match. Add a word, or give one of these to --id:`);
  for (const { id } of matches) terminal.line(`  ${terminal.show(id)}`);
  if (total > matches.length) terminal.line(`  and ${formatCount(total - matches.length)} more`);
}
