import type { EditingResult } from '../../app/editing/change-manifests.ts';
import { printReport } from '../reconciling/print-report.ts';
import type { Terminal } from '../terminal.ts';

/** Tells a person only about what the edit touched. The JSON has every wait, as promised. Returns the exit code. */
export function printEditingResult(terminal: Terminal, { report, ownReport }: EditingResult, json: boolean): number {
  return printReport(terminal, json ? { ...report, warnings: ownReport.warnings } : ownReport, json);
}
