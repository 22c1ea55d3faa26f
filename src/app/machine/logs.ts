import { labelOf, selectOne } from '../../base/resource-ref.ts';
import { readInventory } from '../../store/inventory.ts';
import { readLog } from '../../workers/logs.ts';
import { inputSchema, integerFrom } from '../input.ts';
import { defineOperation } from '../operation.ts';

/** Gives the lines of a resource's log, the oldest first. With `lines`, it gives only that many from the end. */
export const logs = defineOperation({
  name: 'logs',
  access: 'read',
  input: inputSchema([1, 1], { lines: integerFrom(1) }),
  run({ args: [name = ''], lines: count }, { paths, emit }): string[] {
    const resource = selectOne(readInventory(paths).resources, name);
    const lines = readLog(paths, resource).split('\n').filter(Boolean);
    if (lines.length === 0) emit({ type: 'note', text: `Nothing is logged for ${labelOf(resource)}.` });
    return count === undefined ? lines : lines.slice(-count);
  },
});
