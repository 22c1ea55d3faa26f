import { listWorkers, stopWorker } from '../../workers/supervise.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, type Report } from './report.ts';
import { runRequest } from './run-request.ts';

/** Unmounts and stops the named resources, or all of them, and keeps their data. */
export const down = defineOperation({
  name: 'down',
  access: 'write',
  input: inputSchema([0, Infinity], {}),
  async run({ args: selectors }, context): Promise<Report> {
    const { paths } = context;
    const report = await runRequest(context, { goal: 'down', selectors });
    if (selectors.length === 0) {
      // If the inventory was lost, a pass still finds mounts in the mount table. It can't find a link's worker.
      await Promise.all(listWorkers(paths).map((id) => stopWorker(paths, id)));
    }
    return report;
  },
  publish: publishedReport,
});
