import { listWorkers, stopWorker } from '../../workers/supervise.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { reconcileAloud } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Unmount and stop, keeping all data',
  usage: '[NAME…]',
  arity: [0, Infinity],
  description:
    'With no names, everything. A running `watch` leaves what is down alone until the next `apply` or reboot.',
  options: JSON_OUTPUT,
  completes: 'resources',
  async run(selectors, { json }, context) {
    const code = await reconcileAloud(context, { goal: 'down', selectors }, json);
    // A link that outlived the inventory has no mount by which a pass would find it.
    if (selectors.length === 0)
      await Promise.all(listWorkers(context.paths).map((id) => stopWorker(context.paths, id)));
    return code;
  },
});
