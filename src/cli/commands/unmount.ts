import { unmount } from '../../app/mounts/unmount.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Take away a mount that `mount` or `open` made',
  usage: 'DIR',
  arity: [1, 1],
  options: JSON_OUTPUT,
  async run(args, { json }, context) {
    return printReport(context.terminal, await unmount.run({ args }, context), json);
  },
});
