import { graph } from '../../app/browse/graph.ts';
import { defineCommand } from '../command.ts';
import { TREE_OPTIONS, treeInput } from '../reports/options.ts';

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
    return graph.run({ args, ...treeInput(options), folders: options.folders, output: options.output }, context);
  },
});
