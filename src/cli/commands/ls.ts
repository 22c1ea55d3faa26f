import { listedEntries, ls } from '../../app/browse/ls.ts';
import { ENTRY_COLUMNS } from '../../formats/entry-record.ts';
import { defineCommand } from '../command.ts';
import { ENTRY_FORMATS, entryPrinter } from '../entries/entry-printer.ts';
import { drawTrees, OVERVIEW_COLUMNS, printOverviewTable } from '../reports/ls-text.ts';
import { JSON_OPTION, TREE_OPTIONS, treeInput } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';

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
  async run(args, options, context) {
    const { terminal } = context;
    const format = options.json ? 'json' : (options.format ?? 'tree');
    const result = await ls.run({ args, ...treeInput(options) }, context);
    if (format === 'json' || format === 'csv') {
      const columns = result.type === 'overview' ? OVERVIEW_COLUMNS : ENTRY_COLUMNS;
      await printReport(ls.publish!(result), format, terminal, { columns, lines: () => [] });
    } else if (result.type === 'overview') {
      if (format === 'paths') for (const { name } of result.indexes) terminal.line(terminal.show(name));
      else printOverviewTable(result.indexes, terminal);
    } else if (format === 'tree') {
      await drawTrees(result, terminal);
    } else {
      const printer = await entryPrinter(format, terminal);
      for await (const piece of result.pieces) printer.print(piece.index, listedEntries(piece));
      printer.end();
    }
  },
});
