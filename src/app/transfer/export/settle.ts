import { AlcoveError } from '../../../base/error.ts';
import { refuseToLockOut } from '../../../base/ownership.ts';
import { labelOf } from '../../../base/resource-ref.ts';
import { exportPathOf, settleExport } from '../../../reconciler/parts/catalog/sync-export.ts';
import { readIndex, type StoredIndex } from '../../../store/indexes.ts';
import type { OperationContext } from '../../operation.ts';
import { afterScanChanged } from '../after-change.ts';
import { withProgress } from '../progress.ts';

export interface Settlement {
  catalog: string;
  /** The catalog's `export:` file. */
  path: string;
  /** Whose scan is now the current one: this machine's, or the file's. */
  side: 'local' | 'file';
  /** Whether `undo` would bring back the scan that the catalog had before. */
  canUndo: boolean;
}

/** Ends a disagreement between a catalog and its `export:` file, in favour of one side. */
export async function settle(
  index: StoredIndex,
  side: Settlement['side'],
  context: OperationContext,
): Promise<Settlement> {
  const { paths, signal } = context;
  const label = labelOf(index);
  const path = exportPathOf(paths, index.name);
  if (path === undefined) throw new AlcoveError('usage', `${label} has no \`export:\` to settle with`);
  refuseToLockOut(paths.data);
  await withProgress(label, context, (onProgress) => settleExport(paths, index, { path, side }, onProgress, signal));
  await afterScanChanged(index, context);
  const [scanBefore] = index.scans;
  const previousScan = readIndex(paths, index)?.scans[1];
  return { catalog: index.name, path, side, canUndo: scanBefore !== undefined && previousScan?.id === scanBefore.id };
}
