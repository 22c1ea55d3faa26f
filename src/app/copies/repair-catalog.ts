import { readMountTable } from '../../base/mount-table.ts';
import type { Retrieval } from '../../fs/copies/retrieval.ts';
import { emptyTransfer } from '../../fs/copies/transfer.ts';
import { copyingOptions, recordRot, writeToDisk } from '../../reconciler/parts/catalog/record-copies.ts';
import { knownDisk, usableCatalogs } from '../../reconciler/parts/policy/order.ts';
import { pickIndexPath } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { JobResult } from '../../workers/programs.ts';
import { runJob } from '../../workers/run-job.ts';
import { storedIndexes } from '../operands.ts';
import type { OperationContext } from '../operation.ts';
import { withProgress } from '../transfer/progress.ts';
import { afterCatalogsChanged } from './after-copying.ts';
import type { RepairRequest } from './repair.ts';

export interface CatalogRepair extends Retrieval {
  kind: 'Catalog';
  name: string;
}

/** Replaces the files that are recorded as rotted by sound copies, and keeps the damaged ones aside. */
export async function repairCatalog(request: RepairRequest, context: OperationContext): Promise<CatalogRepair> {
  const { name, dryRun } = request;
  const { paths, signal, emit } = context;
  const tree = await openTree(pickIndexPath(storedIndexes(context), `Catalog/${name}:${request.path}`), signal);
  await tree.snapshot.close();
  if (!tree.scan?.rotted) return { kind: 'Catalog', name, ...emptyTransfer(), complete: true, next: [] };

  const run = (index: StoredIndex, root?: string, output = ''): Promise<JobResult<'repair-files'>> =>
    withProgress(name, context, (onProgress) => {
      const mounts = readMountTable();
      const disks = usableCatalogs(paths).map((each) => knownDisk(each, mounts));
      const order = { place: { index, path: tree.path }, root, disks, output };
      return runJob('repair-files', order, copyingOptions(root ?? name, signal, onProgress));
    });
  const { transfer, rot, scan } = await (dryRun ? run(tree.index) : writeToDisk(paths, name, signal, run));
  for (const { index, entry } of rot) emit({ type: 'warning', text: `${index}:${entry.path} has rotted too` });
  await afterCatalogsChanged([...(scan ? [name] : []), ...(await recordRot(paths, rot, signal))], context);
  return { kind: 'Catalog', name, ...transfer };
}
