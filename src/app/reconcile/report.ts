// Front ends may not import the reconciler, so they get its report from here.
import type { Problem } from '../../base/error.ts';
import { emptyReport, type Report } from '../../reconciler/report.ts';

export { emptyReport, publishedReport } from '../../reconciler/report.ts';
export type { Change, Failure, PublishedReport, Report, Wait } from '../../reconciler/report.ts';

/** The report for manifests that can't be applied. Nothing was changed. */
export function rejectedReport(problems: Problem[]): Report {
  return { ...emptyReport(), errors: problems, rejected: true };
}
