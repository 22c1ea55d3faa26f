import { labelOf, selectOne } from '../../base/resource-ref.ts';
import { readInventory } from '../../store/inventory.ts';
import { readLog } from '../../workers/logs.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Show what was done to a resource, and what its worker said',
  usage: 'NAME',
  arity: [1, 1],
  description: 'Logs are bounded, and go at a reboot.',
  options: { lines: { short: 'n', value: 'N', help: 'only the last N lines' } },
  completes: 'resources',
  run([name], options, { paths, terminal }) {
    const resource = selectOne(readInventory(paths).resources, name!);
    const lines = readLog(paths, resource).split('\n').filter(Boolean);
    if (lines.length === 0) terminal.note(`Nothing is logged for ${labelOf(resource)}.`);
    const count = options.lines === undefined ? lines.length : wholeNumber('--lines', options.lines, 1);
    for (const line of lines.slice(-count)) terminal.line(terminal.show(line));
  },
});
