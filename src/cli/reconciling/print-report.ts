import { relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { emptyReport, type Failure, type Listener, publishedReport, type Report } from '../../reconciler/report.ts';
import type { Request } from '../../reconciler/requests.ts';
import type { Context } from '../command.ts';
import type { Terminal } from '../terminal.ts';
import { reportLines } from './report-text.ts';

const WARNINGS_SHOWN = 10;

/** Carries out a request with progress on the terminal, prints what came of it, and returns the exit code. */
export async function reconcileAloud(
  { paths, terminal }: Context,
  request: Request,
  json = false,
  listener: Listener = {},
): Promise<number> {
  const report = await reconcile(paths, request, {
    ...listener,
    progress: (owner, progress) => terminal.progress(labelOf(owner), progress),
  });
  return printReport(terminal, report, json);
}

export function printReport(terminal: Terminal, report: Report, json: boolean): number {
  for (const { detail, lines, ...owner } of report.warnings) {
    terminal.warn(`${labelOf(owner)}: ${detail}`);
    for (const line of lines.slice(0, WARNINGS_SHOWN)) terminal.note(`  ${line}`);
    if (lines.length > WARNINGS_SHOWN) terminal.note('  … `alcove status NAME` has the rest');
  }
  for (const failure of report.errors) printFailure(terminal, failure);
  if (json) terminal.json(publishedReport(report));
  else for (const line of reportLines(report, (style, text) => terminal.paint(style, text))) terminal.line(line);
  return report.errors.length > 0 ? 1 : 0;
}

/** For manifests that can't be applied. Returns the exit code. */
export function printProblems(terminal: Terminal, problems: Problem[], json: boolean): number {
  for (const problem of problems) printFailure(terminal, problem);
  if (json) terminal.json(publishedReport({ ...emptyReport(), errors: problems }));
  else if (problems.some((problem) => problem.position))
    terminal.note(`${counted(problems.length, 'error')} in the manifests; nothing was changed`);
  return 1;
}

export function printFailure(terminal: Terminal, { kind, name, position, ...problem }: Failure): void {
  const file = position && (isWithin(position.file, process.cwd()) ? relative('.', position.file) : position.file);
  terminal.error({
    ...problem,
    message: kind && name ? `${labelOf({ kind, name })}: ${problem.message}` : problem.message,
    position: position && { ...position, file: file || position.file },
  });
}
