import { type FileCheck, verify } from '../../app/compare/verify.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText, tallyText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: "Check a disk's files against its catalog, and record rot",
  usage: 'NAME[:PATH]…',
  arity: [1, Infinity],
  description:
    'Reads every file and lists each that is rotted (other contents, but the same size and time), edited, missing or unreadable. ' +
    'Exits 1 if there is any, or a folder that the scan could not see, and 2 if a disk could not be checked. Without hashes, only sizes and times are checked.',
  examples: [
    'alcove verify backup',
    'alcove verify backup:photos',
    'alcove verify tag:offsite --resume',
    'alcove verify backup --source /media/clone',
  ],
  completes: 'indexes',
  errorExit: 2,
  options: {
    source: {
      value: 'PATH',
      help: "check this folder, such as a copy, in place of the catalog's own disk; nothing is recorded",
    },
    resume: { help: 'go on where an interrupted check stopped' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { findings, catalog } = await verify.run({ args, source: options.source, resume: options.resume }, context);
    await printReport(findings, formatOf(options), terminal, {
      columns: ['state', 'path', 'by', 'cause', ...(catalog === undefined ? ['index'] : [])],
      lines: (check) => [lineOf(check, check.index ?? catalog ?? '', terminal)],
      closingNote() {
        const { checked, ok, rotted, edited, missing, unreadable } = findings.summary;
        const counts = { ok, rotted, edited, missing, unreadable };
        return `${tallyText(counts) || 'No files'}${basisText('checked', checked)}.`;
      },
      unbuffered: true,
    });
    const { ok, checked, unseen, skipped } = findings.summary;
    if (unseen || ok < checked.hash + checked['name and size']) return 1;
    return skipped ? 2 : 0;
  },
});

function lineOf({ state, path, cause }: FileCheck, catalog: string, terminal: Terminal): string {
  const label = terminal.paint(state === 'edited' ? 'yellow' : 'red', state.padEnd(10));
  const why = cause ? `  (${terminal.show(cause)})` : '';
  return `${label}  ${terminal.show(`${catalog}:${path}`)}${why}`;
}
