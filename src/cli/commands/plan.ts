import { plan } from '../../app/reconcile/plan.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT, OVERRIDES } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Show what apply would do',
  usage: '',
  arity: [0, 0],
  description:
    'A line starts with + for something new, ~ for a change, - for a removal and ! for a resource that waits.',
  options: {
    ...FILE,
    ...OVERRIDES,
    ...JSON_OUTPUT,
    'detailed-exitcode': { help: 'exit 2 if there are changes, and 1 on errors' },
  },
  errorExit: 1,
  async run(args, { json, 'detailed-exitcode': detailed, ...options }, context) {
    const report = await plan.run({ ...options, args }, context);
    const exitCode = printReport(context.terminal, report, json);
    if (exitCode === 0 && detailed && report.changes.length > 0) return 2;
    return exitCode;
  },
});
