import { restore } from '../../app/copies/restore.ts';
import { defineCommand } from '../command.ts';
import { COPYING_OPTIONS, printDisksToConnect, printTransfer } from '../copies/transfer-text.ts';

export default defineCommand({
  summary: 'Fetch files, or a whole lost disk, from the disks that have copies',
  usage: 'NAME[:PATH]… -o DIR',
  arity: [1, Infinity],
  description:
    'Each file goes to DIR/PATH, and nothing there is overwritten. It takes what the connected disks have, and says which to connect next; ' +
    'run it again to go on. Exits 1 until every file is in place.',
  examples: ['alcove restore laptop:Pictures/2019 -o ~/restored', 'alcove restore blue -o /media/new --wait'],
  options: {
    output: { short: 'o', value: 'DIR', help: 'the folder to restore into' },
    without: { value: 'NAME', multiple: true, help: 'neither read this disk nor ask for it' },
    wait: { help: 'wait for each further disk, and go on when it is connected' },
    ...COPYING_OPTIONS,
  },
  completes: 'indexes',
  async run(args, { output, without, wait, json, 'dry-run': dryRun }, context) {
    const { terminal } = context;
    const result = await restore.run({ args, output, without, wait, dryRun }, context);
    if (json) {
      terminal.json(result);
    } else {
      printTransfer(output ?? '', result, { done: 'restored', as: 'is restored as', dryRun }, terminal);
      printDisksToConnect(result, terminal);
    }
    return result.complete ? 0 : 1;
  },
});
