import { problemOf, sentenceOf } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { catchUpExport } from '../../reconciler/parts/catalog/catch-up.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Context } from '../command.ts';

/** Brings a catalog's export and the mounts that show it up to date, after a command has changed its current scan. */
export async function afterChange(index: StoredIndex, { paths, terminal }: Context): Promise<void> {
  try {
    await catchUpExport(paths, index, (progress) => terminal.progress(labelOf(index), progress));
  } catch (error) {
    terminal.warn(`the export was not written: ${sentenceOf(problemOf(error))}`);
  }
  terminal.progress(labelOf(index), undefined);
  await reconcile(paths, { goal: 'follow' }, { failed: (failure) => terminal.warn(sentenceOf(failure)) });
}
