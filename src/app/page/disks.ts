import { readMountTable } from '../../base/mount-table.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { type IndexSummary, summaryOf } from '../browse/ls.ts';
import { inputSchema } from '../input.ts';
import { storedIndexes } from '../operands.ts';
import { defineOperation } from '../operation.ts';

export interface Disk extends IndexSummary {
  /** For a catalog: whether its disk is mounted now. */
  connected?: boolean;
}

/** Lists the catalogs and databases as `ls` does, and says which disks are connected. */
export const disks = defineOperation({
  name: 'disks',
  access: 'read',
  input: inputSchema([0, 0], {}),
  run(_input, context): Disk[] {
    const mounts = readMountTable();
    return storedIndexes(context).map((index) => ({
      ...summaryOf(index),
      connected: index.kind === 'Catalog' ? locateCatalog(index, mounts) !== undefined : undefined,
    }));
  },
  publish: (result) => result,
});
