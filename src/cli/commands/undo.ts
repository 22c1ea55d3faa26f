import { undo } from '../../app/transfer/undo.ts';
import { counted, formatTime } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Take a catalog back to its previous scan',
  usage: 'NAME',
  arity: [1, 1],
  description: 'The undone scan is kept, and --redo brings it back. The export and the mounts follow.',
  examples: ['alcove undo backup', 'alcove undo backup --redo'],
  options: { redo: { help: 'bring back the scan that was last undone' } },
  completes: 'indexes',
  async run(args, options, context) {
    const { terminal } = context;
    const { catalog, at, entries } = await undo.run({ ...options, args }, context);
    const label = terminal.show(labelOf({ kind: 'Catalog', name: catalog }));
    terminal.line(`${label} is back at its scan of ${formatTime(at)}: ${counted(entries, 'entry', 'entries')}`);
  },
});
