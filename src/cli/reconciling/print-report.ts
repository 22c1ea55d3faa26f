import { relative } from 'node:path';
import { type Failure, publishedReport, type Report } from '../../app/reconcile/report.ts';
import { isWithin } from '../../base/bytes.ts';
import { counted } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Terminal } from '../terminal.ts';
import { reportLines, restOfWarnings, WARNINGS_SHOWN } from './report-text.ts';

/** Prints a report as text or JSON, and returns the exit code. */
export function printReport(terminal: Terminal, report: Report, json: boolean): number {
  for (const { detail, lines, ...owner } of report.warnings) {
    terminal.warn(`${labelOf(owner)}: ${detail}`);
    for (const line of lines.slice(0, WARNINGS_SHOWN)) terminal.note(`  ${line}`);
    if (lines.length > WARNINGS_SHOWN) terminal.note(`  ${restOfWarnings(owner)}`);
  }
  for (const failure of report.errors) printFailure(terminal, failure);
  if (json) {
    terminal.json(publishedReport(report));
  } else if (!report.rejected) {
    for (const line of reportLines(report, (style, text) => terminal.paint(style, text))) terminal.line(line);
  } else if (report.errors.some((error) => error.position)) {
    terminal.note(`${counted(report.errors.length, 'error')} in the manifests; nothing was changed`);
  }
  return report.errors.length > 0 ? 1 : 0;
}

export function printFailure(terminal: Terminal, { kind, name, position, ...problem }: Failure): void {
  terminal.error({
    ...problem,
    message: kind && name ? `${labelOf({ kind, name })}: ${problem.message}` : problem.message,
    position: position && { ...position, file: shortPath(position.file) },
  });
}

/** A file below the current folder is named relative to it. */
function shortPath(file: string): string {
  return (isWithin(file, process.cwd()) && relative('.', file)) || file;
}
