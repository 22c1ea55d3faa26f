import { problemOf, sentenceOf } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { catchUpExport } from '../../reconciler/parts/catalog/sync-export.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { withProgress } from './progress.ts';

/**
 * Brings a catalog's export and the mounts that show it up to date, after its current scan has changed. A failure here
 * is only a warning: the change itself has been made, and an error would invite the user to make it twice.
 */
export async function afterScanChanged(index: StoredIndex, context: OperationContext): Promise<void> {
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  try {
    await withProgress(labelOf(index), context, (onProgress) =>
      catchUpExport(context.paths, index, onProgress, context.signal),
    );
  } catch (error) {
    context.signal.throwIfAborted();
    warn(`the export was not written: ${sentenceOf(problemOf(error))}`);
  }
  try {
    await runRequest(context, { goal: 'follow' }, { failed: (failure) => warn(sentenceOf(failure)) });
  } catch (error) {
    context.signal.throwIfAborted();
    warn(`the mounts were not brought up to date: ${sentenceOf(problemOf(error))}`);
  }
}
