import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { preview } from '../../reconciler/reconcile.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT, OVERRIDES } from '../reconciling/manifest-option.ts';
import { printProblems, printReport } from '../reconciling/print-report.ts';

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
  async run(_args, { file, json, force, adopt, 'detailed-exitcode': detailed }, { paths, terminal }) {
    const { declared, problems } = chosenManifests(paths, file, force);
    if (problems.length > 0) return printProblems(terminal, problems, json);
    const report = await preview(paths, { goal: 'apply', declared, force, adopt });
    return printReport(terminal, { ...report, warnings: [] }, json) || (detailed && report.changes.length > 0 ? 2 : 0);
  },
});
