import { setTimeout as sleep } from 'node:timers/promises';
import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import type { Retrieval } from '../../fs/copies/retrieval.ts';
import type { DiskStep, KnownDisk } from '../../indexers/copies/policy.ts';
import { resolvePlaces } from '../../indexers/copies/places.ts';
import { copyingOptions, recordRot } from '../../reconciler/parts/catalog/record-copies.ts';
import { knownDisk, usableCatalogs } from '../../reconciler/parts/policy/order.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { openEach } from '../../reports/browse/tree.ts';
import { runJob } from '../../workers/run-job.ts';
import { FLAG, type Input, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { withProgress } from '../transfer/progress.ts';
import { warnOfUnseen } from '../unseen.ts';
import { afterCatalogsChanged } from './after-copying.ts';

export type { DiskStep, Retrieval };

const OPTIONS = { output: TEXT, without: TEXT_LIST, wait: FLAG, dryRun: FLAG };
const LOOK_FOR_DISKS_MS = 500;

/** Fetches catalogued files from whichever connected disks have sound copies, and says which disks have the rest. */
export const restore = defineOperation({
  name: 'restore',
  access: 'write',
  input: inputSchema([1, Infinity], OPTIONS),
  async run(input, context): Promise<Retrieval> {
    if (input.output === undefined) {
      throw new AlcoveError('usage', 'the files need a folder to go to', { remedy: 'Name it with -o DIR.' });
    }
    const output = resolvePath(input.output, context.cwd, context.paths.home);
    await warnOfUnseen(await placesToRestore(input.args, context), context);
    let round = await restoreOnce(input, output, context);
    const copied = { ...round.copied };
    while (input.wait && !input.dryRun && round.stopped === undefined && round.next.length > 0) {
      await waitForDisk(round.next, input, context);
      round = await restoreOnce(input, output, context);
      // To this round, what the earlier ones copied was there already.
      round.present.files = Math.max(0, round.present.files - copied.files);
      round.present.size = Math.max(0, round.present.size - copied.size);
      copied.files += round.copied.files;
      copied.size += round.copied.size;
    }
    return { ...round, copied };
  },
  publish: (result) => result,
});

async function placesToRestore(texts: string[], context: OperationContext): Promise<IndexPath[]> {
  const picked = pickCatalogPaths(storedIndexes(context), texts);
  // Opening a place that is not there throws the error that suggests a similar name.
  for await (const tree of openEach(picked, context.signal)) {
    if (tree.top.member)
      throw new AlcoveError('usage', `${titleOf(tree)} lies in an archive, which is restored as a whole`);
  }
  return (await resolvePlaces(picked)).places;
}

function disksToRead({ without = [] }: Input<typeof OPTIONS>, context: OperationContext): KnownDisk[] {
  const lost = without.length > 0 ? pickCatalogPaths(storedIndexes(context), without) : [];
  const mounts = readMountTable();
  return usableCatalogs(context.paths)
    .filter(({ name }) => !lost.some(({ index }) => index.name === name))
    .map((index) => knownDisk(index, mounts));
}

async function restoreOnce(
  input: Input<typeof OPTIONS>,
  output: string,
  context: OperationContext,
): Promise<Retrieval> {
  const { paths, signal } = context;
  const places = await placesToRestore(input.args, context);
  const order = { paths, places, disks: disksToRead(input, context), output, dryRun: input.dryRun === true };
  const { retrieval, rot } = await withProgress(input.args.join(' '), context, (onProgress) =>
    runJob('restore-files', order, copyingOptions(`a disk, or ${output},`, signal, onProgress)),
  );
  for (const { index, entry } of rot) context.emit({ type: 'warning', text: `${index}:${entry.path} has rotted` });
  await afterCatalogsChanged(await recordRot(paths, rot, signal), context);
  return retrieval;
}

/** Returns once any disk has been connected, since one that was not asked for may serve as well. */
async function waitForDisk(next: DiskStep[], input: Input<typeof OPTIONS>, context: OperationContext): Promise<void> {
  const names = next.map(({ name, location }) => (location ? `${name} (${location})` : name));
  context.emit({ type: 'note', text: `Connect ${names.join(', then ')}. Waiting…` });
  const connectedNow = (): string[] =>
    disksToRead(input, context).flatMap(({ index, root }) => (root === undefined ? [] : index.name));
  let before = connectedNow().filter((name) => !next.some((step) => step.name === name));
  for (let table = ''; ; await sleep(LOOK_FOR_DISKS_MS, undefined, { signal: context.signal })) {
    // Telling disks apart starts a program, so it is done only when the mount table has changed.
    const tableNow = JSON.stringify(readMountTable());
    if (tableNow === table) continue;
    table = tableNow;
    const connected = connectedNow();
    if (connected.some((name) => !before.includes(name))) return;
    before = connected;
  }
}
