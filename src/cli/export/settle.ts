import { AlcoveError } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { exportPathOf } from '../../reconciler/parts/catalog/catch-up.ts';
import { settleExport } from '../../reconciler/parts/catalog/settle.ts';
import { readIndex, type StoredIndex } from '../../store/indexes.ts';
import type { Context } from '../command.ts';
import { afterChange } from './after-change.ts';

export async function settle(index: StoredIndex, side: 'local' | 'file', context: Context): Promise<void> {
  const { paths, terminal } = context;
  const label = labelOf(index);
  const path = exportPathOf(paths, index.name);
  if (path === undefined) throw new AlcoveError('usage', `${label} has no \`export:\` to settle with`);
  await settleExport(paths, index, { path, side }, (progress) => terminal.progress(label, progress));
  await afterChange(index, context);
  const hasChanged = readIndex(paths, index)?.scans[1]?.id === index.scans[0]?.id;
  const local = index.scans.length > 0 && hasChanged ? '; `alcove undo` goes back to the one that it had' : '';
  terminal.line(
    terminal.show(
      side === 'local' ? `${path} now holds the scan of ${label}` : `${label} now has the scan in ${path}${local}`,
    ),
  );
}
