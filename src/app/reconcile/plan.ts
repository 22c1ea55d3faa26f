import { resolvePath } from '../../base/paths.ts';
import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { preview } from '../../reconciler/reconcile.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, rejectedReport, type Report } from './report.ts';

/** Reports what `apply` would do, and changes nothing. */
export const plan = defineOperation({
  name: 'plan',
  access: 'read',
  input: inputSchema([0, 0], { file: TEXT, force: FLAG, adopt: FLAG }),
  async run({ file, force, adopt }, { paths, cwd, signal }): Promise<Report> {
    const { declared, problems } = chosenManifests(paths, file && resolvePath(file, cwd, paths.home), force);
    if (problems.length > 0) return rejectedReport(problems);
    const report = await preview(paths, { goal: 'apply', declared, force, adopt }, { signal });
    // Warnings describe the resources as they are before the changes, so they would mislead in a plan.
    return { ...report, warnings: [] };
  },
  publish: publishedReport,
});
