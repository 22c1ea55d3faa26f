import { update } from '../../app/reconcile/update.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Rescan now',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'With no names, every database and every bound, connected catalog. Naming a catalog that has no disk yet binds it to the one that is there. A facet import is read again only if it is named.',
  examples: ['alcove update', 'alcove update backup --source /media/usb', 'alcove update backup:vault.hc --rehash'],
  options: {
    force: {
      help: 'forget what is on absent disks; let a named catalog take another disk, or lose over half of its entries',
    },
    source: { value: 'PATH', help: 'scan one catalog from here instead of its usual place' },
    rehash: {
      help: 'read the files at NAME[:PATH] again, and take them as right; a rotted one only by its exact path, or with --force',
    },
    ...JSON_OUTPUT,
  },
  completes: 'indexes',
  async run(args, { json, ...options }, context) {
    const report = await update.run({ ...options, args }, context);
    return printReport(context.terminal, report, json);
  },
});
