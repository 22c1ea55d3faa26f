import { backup } from '../../app/copies/backup.ts';
import { defineCommand } from '../command.ts';
import { COPYING_OPTIONS, printTransfer } from '../copies/transfer-text.ts';

export default defineCommand({
  summary: 'Copy what the copy policies lack to the connected disks',
  usage: '[NAME…]',
  arity: [0, Infinity],
  description:
    'Each file goes to SOURCE-CATALOG/PATH on a disk of `fill`, is read back, and is recorded in that catalog. Nothing is deleted or overwritten. ' +
    'Exits 1 if a file could not be copied. A policy that needs another disk is no failure: the last lines say which.',
  examples: ['alcove backup', 'alcove backup photos --dry-run'],
  options: COPYING_OPTIONS,
  completes: 'resources',
  async run(args, { json, 'dry-run': dryRun }, context) {
    const { terminal } = context;
    const result = await backup.run({ args, dryRun }, context);
    const code = result.disks.some(({ failed, stopped }) => failed.files > 0 || stopped !== undefined) ? 1 : 0;
    if (json) {
      terminal.json(result);
      return code;
    }
    for (const disk of result.disks)
      printTransfer(disk.name, disk, { done: 'copied', as: 'is stored as', dryRun }, terminal);
    for (const { name, met, detail } of result.policies) {
      const state = met ? terminal.paint('green', 'ready') : terminal.paint('yellow', 'waiting');
      terminal.line(`CopyPolicy/${terminal.show(name)}  ${state}  ${terminal.show(detail)}`);
    }
    return code;
  },
});
