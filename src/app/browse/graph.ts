import { dotGraph } from '../../reports/browse/dot.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { pickIndexPathsOrAll, storedIndexes } from '../operands.ts';
import { defineOperation } from '../operation.ts';
import { writeOutput } from '../output.ts';
import { warnOfUnseen } from '../unseen.ts';
import { branchOptions, TREE_INPUT } from './tree-input.ts';

/** Writes trees in Graphviz's dot language, to the file `output` or as output events. */
export const graph = defineOperation({
  name: 'graph',
  // Because of `output`.
  access: 'write',
  input: inputSchema([0, Infinity], { ...TREE_INPUT, folders: FLAG, output: TEXT }),
  async run(input, context): Promise<void> {
    const indexPaths = pickIndexPathsOrAll(storedIndexes(context), input.args);
    await warnOfUnseen(indexPaths, context);
    const options = { ...branchOptions(input, Infinity), foldersOnly: input.folders };
    return writeOutput(dotGraph(indexPaths, options, context.signal), input.output, context);
  },
});
