import { validate } from '../../app/editing/validate.ts';
import { rejectedReport } from '../../app/reconcile/report.ts';
import { counted } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Check the manifests, and point at every mistake',
  usage: '',
  arity: [0, 0],
  options: { ...FILE, ...JSON_OUTPUT },
  async run(args, { file, json }, context) {
    const { terminal } = context;
    const validation = await validate.run({ args, file }, context);
    const { path, resources, forOtherHosts, problems, warnings } = validation;
    if (problems.length > 0) return printReport(terminal, rejectedReport(problems), json);
    if (json) return terminal.json(validate.publish?.(validation));
    const others = forOtherHosts > 0 ? `, and ${forOtherHosts} for other hosts` : '';
    const doubts = warnings.length > 0 ? `; ${counted(warnings.length, 'warning')}` : '';
    terminal.line(`${terminal.show(path)} is valid: ${counted(resources.length, 'resource')}${others}${doubts}`);
  },
});
