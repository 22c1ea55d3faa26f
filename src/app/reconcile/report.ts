// Front ends may not import the reconciler, so they get its report from here.
export { emptyReport, publishedReport, rejectedReport } from '../../reconciler/report.ts';
export type { Change, Failure, PublishedReport, Report, Wait } from '../../reconciler/report.ts';
