import { dotGraph } from '../../reports/browse/dot.ts';
import { defineCommand } from '../command.ts';
import { storedIndexes, targetsOrAll } from '../../app/operands.ts';
import { branchOptions, TREE_OPTIONS } from '../reports/options.ts';
import { writeOutput } from '../../app/output.ts';

export default defineCommand({
  summary: "Write a catalog's tree as a Graphviz graph",
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description: 'Writes the whole tree in the dot language; without a name, that of every catalog.',
  examples: ['alcove graph backup --folders --depth 3 | dot -T svg -o backup.svg'],
  completes: 'indexes',
  options: {
    ...TREE_OPTIONS,
    folders: { help: 'leave files out' },
    output: { short: 'o', value: 'FILE', help: 'write to a file' },
  },
  run(args, options, context) {
    const shape = { ...branchOptions(options, Infinity), foldersOnly: options.folders };
    return writeOutput(dotGraph(targetsOrAll(storedIndexes(context), args), shape), options.output, context);
  },
});
