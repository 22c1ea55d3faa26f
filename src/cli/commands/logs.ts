import { logs } from '../../app/machine/logs.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Show what was done to a resource, and what its worker said',
  usage: 'NAME',
  arity: [1, 1],
  description: 'Logs are bounded, and go at a reboot.',
  options: { lines: { short: 'n', value: 'N', help: 'only the last N lines' } },
  completes: 'resources',
  async run(args, options, context) {
    const { terminal } = context;
    const lines = options.lines === undefined ? undefined : wholeNumber('--lines', options.lines, 1);
    for (const line of await logs.run({ args, lines }, context)) terminal.line(terminal.show(line));
  },
});
