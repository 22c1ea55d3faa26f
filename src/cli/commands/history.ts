import { history, type HistoryStep } from '../../app/compare/history.ts';
import { counted, formatSize, formatTime } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { tallyText } from '../reports/tally.ts';

export default defineCommand({
  summary: 'List the kept scans of a catalog, or follow a file through them',
  usage: 'NAME[:PATH]',
  arity: [1, 1],
  description:
    'Shows what each kept scan changed, the newest first. With a path, shows when that file or folder came, moved, changed ' +
    'and went. The path may be one that it no longer has. The first number on a line is the one for `diff --back`.',
  examples: ['alcove history backup', 'alcove history backup:photos/wedding.jpg'],
  completes: 'indexes',
  options: REPORT_OPTIONS,
  async run(args, options, context) {
    const { terminal } = context;
    await printReport(await history.run({ args }, context), formatOf(options), terminal, {
      columns: [
        ...['index', 'back', 'scanned', 'change', 'path', 'type', 'movedFrom', 'what', 'size', 'hash', 'rotted'],
        ...['files', 'added', 'removed', 'changed', 'moved', 'unseen'],
      ],
      lines: (step) => [terminal.show(lineOf(step))],
      unbuffered: true,
    });
  },
});

function lineOf(step: HistoryStep): string {
  const { back, scanned, change, path, movedFrom, size, files, added = 0, removed = 0, changed = 0, moved = 0 } = step;
  const time = scanned === undefined ? '-' : formatTime(Date.parse(scanned));
  const slash = step.type === 'dir' ? '/' : '';
  const name = path === '' ? step.index : path + slash;
  const details = [
    files === undefined ? '' : counted(files, 'file'),
    tallyText({ added, removed, changed, moved }),
    step.what.join(', '),
    step.rotted ? 'rotted' : '',
    step.unseen ? `${counted(step.unseen, 'place')} unseen` : '',
  ].filter(Boolean);
  return [
    String(back).padStart(2),
    time,
    change.padEnd(9),
    (size === undefined ? '-' : formatSize(size)).padStart(7),
    movedFrom === undefined ? name : `${movedFrom}${slash} -> ${name}`,
    ...(details.length > 0 ? [`(${details.join('; ')})`] : []),
  ].join('  ');
}
