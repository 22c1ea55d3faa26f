import { down } from '../../app/reconcile/down.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Unmount and stop, keeping all data',
  usage: '[NAME…]',
  arity: [0, Infinity],
  description:
    'With no names, everything. A running `watch` leaves what is down alone until the next `apply` or reboot.',
  options: JSON_OUTPUT,
  completes: 'resources',
  async run(args, { json }, context) {
    const report = await down.run({ args }, context);
    return printReport(context.terminal, report, json);
  },
});
