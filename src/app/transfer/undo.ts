import { refuseToLockOut } from '../../base/ownership.ts';
import { selectOne } from '../../base/resource-ref.ts';
import { undoScan } from '../../reconciler/parts/catalog/undo.ts';
import { FLAG, inputSchema } from '../input.ts';
import { storedIndexes } from '../operands.ts';
import { defineOperation } from '../operation.ts';
import { afterScanChanged } from './after-change.ts';

export interface RestoredScan {
  catalog: string;
  /** When the scan was made, in milliseconds since 1970. */
  at: number;
  entries: number;
}

/** Takes a catalog back to its previous scan, or with `redo` to the scan that was last undone. */
export const undo = defineOperation({
  name: 'undo',
  access: 'write',
  input: inputSchema([1, 1], { redo: FLAG }),
  async run({ args: [name = ''], redo = false }, context): Promise<RestoredScan> {
    const catalogs = storedIndexes(context).filter(({ kind }) => kind === 'Catalog');
    const index = selectOne(catalogs, name, 'catalog');
    refuseToLockOut(context.paths.data);
    const { at, entries } = await undoScan(context.paths, index, redo, context.signal);
    await afterScanChanged(index, context);
    return { catalog: index.name, at, entries };
  },
});
