import { rename } from '../../app/editing/rename.ts';
import { defineCommand } from '../command.ts';
import { printEditingResult } from '../editing/print-result.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';

export default defineCommand({
  summary: 'Rename a resource in its manifest, keeping its data',
  usage: 'NAME NEW-NAME',
  arity: [2, 2],
  description: 'The manifest gains `renamedFrom`, so that your other machines carry the data over too.',
  options: { ...FILE, ...JSON_OUTPUT },
  completes: 'resources',
  async run(args, { json, file }, context) {
    return printEditingResult(context.terminal, await rename.run({ args, file }, context), json);
  },
});
