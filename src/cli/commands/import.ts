import { IMPORTABLE_TOOLS, importOperation, publishedStep } from '../../app/transfer/import.ts';
import type { ImportStep } from '../../app/transfer/import/importer.ts';
import { shortenPath } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { type Context, defineCommand } from '../command.ts';
import { FILE } from '../reconciling/manifest-option.ts';
import { printFailure, printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: "Turn another tool's set-up and data into manifests and data",
  usage: 'lolcate|catcli|catalogfs|peek|itunes [PATH]',
  arity: [1, 2],
  description: [
    'The original is left untouched, and a second run adds only what is new. PATH is:',
    '',
    '  lolcate    its configuration folder (default: ~/.config/lolcate)',
    '  catcli     a catalog of catcli or gocatcli (default: where their variables say, else in this folder or in ~)',
    '  catalogfs  an index folder (default: this folder)',
    '  peek       data.mdb or its folder (default: /media/fat/peek/data)',
    '  itunes     the Library.xml of iTunes or Music, or its folder (default: this folder)',
  ].join('\n'),
  examples: [
    'alcove import lolcate',
    'alcove import catcli ~/disks.catalog',
    'alcove import catalogfs ~/indexes/cd-music',
    'alcove import itunes Library.xml --music ~/Music',
  ],
  options: {
    ...FILE,
    force: {
      help: "catalogfs: go on past files that can't be read, keeping their names. itunes: replace lists that differ",
    },
    music: { value: 'FOLDER', help: "itunes: where the library's music folder is now" },
    rewrite: { value: 'OLD=NEW', multiple: true, help: 'itunes: where another of its folders is now' },
    output: { short: 'o', value: 'FOLDER', help: 'itunes: where the lists go (default: ~/Music/Playlists/iTunes)' },
    'dry-run': { short: 'n', help: 'itunes: say what would be imported, and change nothing' },
    json: { help: 'print the steps as JSON' },
  },
  completes: IMPORTABLE_TOOLS,
  async run(args, { json, 'dry-run': dryRun, ...options }, context) {
    const { batches } = await importOperation.run({ ...options, dryRun, args }, context);
    const taken: ImportStep[] = [];
    for await (const steps of batches) {
      for (const step of steps) {
        taken.push(step);
        if (!json) printStep(step, context);
      }
    }
    if (json) context.terminal.json(taken.map(publishedStep));
    return taken.some((step) => 'report' in step && step.report.errors.length > 0) ? 1 : 0;
  },
});

function printStep(step: ImportStep, { terminal, paths }: Context): void {
  switch (step.type) {
    case 'item': {
      const mark = step.isNew ? terminal.paint('green', '+') : '=';
      return terminal.line(`${mark} ${terminal.show(`${step.subject}  ${step.detail}`)}`);
    }
    case 'saved':
      return terminal.line(terminal.show(`Wrote ${shortenPath(step.file, paths.home)}`));
    case 'applied':
      for (const warning of step.report.warnings) {
        for (const line of warning.lines) terminal.warn(`${labelOf(warning)}: ${line}`);
      }
      for (const failure of step.report.errors) printFailure(terminal, failure);
      return;
    case 'rejected':
      printReport(terminal, step.report, false);
  }
}
