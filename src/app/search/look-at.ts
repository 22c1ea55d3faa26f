// The one place where a search touches users' disks. A dead share can make it hang, so a server leaves it to a runner.
import { withShortPath } from '../../indexers/walk/short-path.ts';
import { entryAt } from '../../indexers/walk/stat-entry.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { inputSchema } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';

/** What is at each of these absolute paths now, in their order. Undefined where nothing is. */
export async function lookAt(paths: string[], context: OperationContext): Promise<(Entry | undefined)[]> {
  if (paths.length === 0) return [];
  if (!context.resident) return paths.map(currentEntry);
  const entries = await context.resident.callInRunner(lookAtInRunner.name, { args: paths });
  return (entries as (Entry | null)[]).map((entry) => entry ?? undefined);
}

export const lookAtInRunner = defineOperation({
  name: 'look at',
  access: 'read',
  input: inputSchema([0, Infinity], {}),
  run: ({ args }) => args.map(currentEntry),
  publish: (entries) => entries,
});

function currentEntry(path: string): Entry | undefined {
  try {
    return withShortPath(path, (short) => entryAt(short, path));
  } catch {
    return undefined;
  }
}
