import { readIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';
import { afterScanChanged } from '../transfer/after-change.ts';

/** Brings the exports and the mounts of these catalogs up to date. */
export async function afterCatalogsChanged(names: Iterable<string>, context: OperationContext): Promise<void> {
  for (const name of new Set(names)) {
    const index = readIndex(context.paths, { kind: 'Catalog', name });
    if (index) await afterScanChanged(index, context);
  }
}
