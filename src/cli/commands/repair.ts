import { repair, type RepairResult } from '../../app/copies/repair.ts';
import type { ListDifference } from '../../app/playlists/repair-result.ts';
import { defineCommand } from '../command.ts';
import { printDifference, printPlaylistRepair } from '../copies/playlist-repair-text.ts';
import { COPYING_OPTIONS, printDisksToConnect, printTransfer } from '../copies/transfer-text.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: "Replace a catalog's rotted files, or write moved files' paths into a playlist",
  usage: 'NAME[:PATH]',
  arity: [1, 1],
  description:
    'Of a catalog, it mends the files that `verify` has found rotted. Each damaged file is kept beside the new one, as NAME.HASH8.alcove-damaged. ' +
    'Exits 1 if any is left, and says which disk to connect for it.\n\n' +
    'Of a playlist, it shows and writes the new paths of the files that have moved, and offers matches for those that are missing. ' +
    'PATH keeps it to one list. Exits 1 if an entry is left.',
  examples: ['alcove repair backup', 'alcove repair backup:photos --dry-run', 'alcove repair road-trip --likely'],
  options: {
    ...COPYING_OPTIONS,
    'dry-run': { short: 'n', help: 'say what would be repaired, and change nothing' },
    likely: { help: 'playlist: also take the likely match for each entry that was never found' },
    accept: { value: 'PATH', multiple: true, help: 'playlist: also take this one of the matches that are offered' },
  },
  completes: 'resources',
  async run(args, { json, 'dry-run': dryRun, likely, accept }, context) {
    const showDifference = (difference: ListDifference): void => {
      if (!json) printDifference(difference, context.terminal);
    };
    const result = await repair.run({ args, dryRun, likely, accept }, { ...context, showDifference });
    if (json) context.terminal.json(result);
    else printRepair(result, dryRun, context.terminal);
    return result.complete ? 0 : 1;
  },
});

function printRepair(result: RepairResult, dryRun: boolean, terminal: Terminal): void {
  switch (result.kind) {
    case 'Catalog':
      printTransfer(result.name, result, { done: 'repaired', as: 'was damaged, and is kept as', dryRun }, terminal);
      return printDisksToConnect(result, terminal);
    case 'Playlist':
      return printPlaylistRepair(result, dryRun, terminal);
  }
}
