import { traitsOf } from '../../reconciler/desired/expand.ts';
import { preview } from '../../reconciler/reconcile.ts';
import { manifestsToInspect } from '../editing/manifests-to-inspect.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, rejectedReport, type Report } from './report.ts';

/** Reports what `apply` would do, and changes nothing. */
export const plan = defineOperation({
  name: 'plan',
  access: 'read',
  input: inputSchema([0, 0], { file: TEXT, force: FLAG, adopt: FLAG }),
  async run({ file, force, adopt }, context): Promise<Report> {
    const { paths, signal } = context;
    const { declared, problems } = manifestsToInspect(context, file, force);
    if (problems.length > 0) return rejectedReport(problems);
    const report = await preview(paths, { goal: 'apply', declared, force, adopt }, { signal });
    return { ...report, warnings: report.warnings.filter((warning) => traitsOf(warning).warnsInPlan) };
  },
  publish: publishedReport,
});
