import { AlcoveError } from '../../base/error.ts';
import { defineCommand } from '../command.ts';
import { storedIndexes, targetsOrAll } from '../../app/operands.ts';
import { branchOptions, formatOf, REPORT_OPTIONS, TREE_OPTIONS } from '../reports/options.ts';
import { printUsage } from '../reports/usage.ts';
import { writeOutput } from '../../app/output.ts';
import { treemapPage } from '../treemap/treemap-page.ts';

export default defineCommand({
  summary: 'Show what takes the space on a disk',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Adds up the sizes of the files in each folder, one level down; without a name, in each catalog. ' +
    'A database has no sizes, so its files are counted.',
  examples: ['alcove du -S backup', 'alcove du -r backup:photos', "alcove du --html disks.html 'dvd-*'"],
  completes: 'indexes',
  options: {
    ...TREE_OPTIONS,
    files: { help: 'list files as well as folders' },
    bytes: { short: 'b', help: 'give exact sizes' },
    html: { value: 'FILE', help: 'write a treemap to click through, as one self-contained page' },
    ...REPORT_OPTIONS,
  },
  run(args, options, context) {
    const targets = targetsOrAll(storedIndexes(context), args);
    if (options.html === undefined) {
      const shape = { ...branchOptions(options, args.length > 0 ? 1 : 0), foldersOnly: !options.files };
      return printUsage(targets, { ...shape, bytes: options.bytes }, formatOf(options), context.terminal);
    }
    if (new Set(targets.map(({ index }) => index.kind)).size > 1) {
      throw new AlcoveError('usage', 'one treemap shows either catalogs, by size, or databases, by number of files');
    }
    const unit = targets[0]!.index.kind === 'Catalog' ? 'bytes' : 'files';
    return writeOutput(treemapPage(targets, { archives: options.archives, unit }), options.html, context);
  },
});
