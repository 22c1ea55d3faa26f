import { repair, type RepairResult } from '../../app/copies/repair.ts';
import { defineCommand } from '../command.ts';
import { COPYING_OPTIONS, printDisksToConnect, printTransfer } from '../copies/transfer-text.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: "Replace a catalog's rotted files from sound copies",
  usage: 'NAME[:PATH]',
  arity: [1, 1],
  description:
    'It mends the files that `verify` has found rotted. Each damaged file is kept beside the new one, as NAME.HASH8.alcove-damaged. ' +
    'Exits 1 if any is left, and says which disk to connect for it.',
  examples: ['alcove repair backup', 'alcove repair backup:photos --dry-run'],
  options: { ...COPYING_OPTIONS, 'dry-run': { short: 'n', help: 'say what would be repaired, and change nothing' } },
  completes: 'resources',
  async run(args, { json, 'dry-run': dryRun }, context) {
    const result = await repair.run({ args, dryRun }, context);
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
  }
}
