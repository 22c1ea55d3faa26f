import { counted, formatTime } from '../../base/quantities.ts';
import { labelOf, selectOne } from '../../base/resource-ref.ts';
import { undoScan } from '../../reconciler/parts/catalog/undo.ts';
import { defineCommand } from '../command.ts';
import { afterChange } from '../export/after-change.ts';
import { storedIndexes } from '../../app/operands.ts';

export default defineCommand({
  summary: 'Take a catalog back to its previous scan',
  usage: 'NAME',
  arity: [1, 1],
  description: 'The undone scan is kept, and --redo brings it back. The export and the mounts follow.',
  examples: ['alcove undo backup', 'alcove undo backup --redo'],
  options: { redo: { help: 'bring back the scan that was last undone' } },
  completes: 'indexes',
  async run([name], { redo }, context) {
    const { paths, terminal } = context;
    const catalogs = storedIndexes(context).filter(({ kind }) => kind === 'Catalog');
    const index = selectOne(catalogs, name!, 'catalog');
    const { at, entries } = await undoScan(paths, index, redo);
    terminal.line(
      `${terminal.show(labelOf(index))} is back at its scan of ${formatTime(at)}: ${counted(entries, 'entry', 'entries')}`,
    );
    await afterChange(index, context);
  },
});
