import { defineCommand } from '../command.ts';
import { ENTRY_FORMATS } from '../entries/entry-printer.ts';
import { printListing } from '../reports/listing.ts';
import { storedIndexes, targetsOrAll } from '../../app/operands.ts';
import { branchOptions, JSON_OPTION, TREE_OPTIONS } from '../reports/options.ts';
import { printOverview } from '../reports/overview.ts';

export default defineCommand({
  summary: 'List the catalogs, or what is in one',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Without a name, shows each catalog and database: its entries, size, free and total space, scan date, tags and description. ' +
    "With one, lists a folder as it was scanned; the disk need not be there. A folder's size is that of all the files below it.",
  examples: ['alcove ls', 'alcove ls backup:photos/2019', 'alcove ls -rSa backup', 'alcove ls backup:roms/nes.zip'],
  completes: 'indexes',
  options: {
    ...TREE_OPTIONS,
    format: { value: 'FORMAT', choices: ['tree', ...ENTRY_FORMATS], help: 'how to print entries (default: tree)' },
    json: JSON_OPTION,
  },
  run(args, options, context) {
    const indexes = storedIndexes(context);
    const format = options.json ? 'json' : (options.format ?? 'tree');
    if (args.length > 0 || options.recursive || options.depth !== undefined) {
      return printListing(targetsOrAll(indexes, args), branchOptions(options, 1), format, context.terminal);
    }
    if (options.size) indexes.sort((a, b) => (b.scans[0]?.size ?? 0) - (a.scans[0]?.size ?? 0));
    return printOverview(indexes, format, context.terminal);
  },
});
