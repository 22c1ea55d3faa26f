import { basename } from 'node:path';
import { open } from '../../app/mounts/open.ts';
import { problemOf, sentenceOf } from '../../base/error.ts';
import { defineCommand } from '../command.ts';
import { notify } from '../notify.ts';
import { isTerminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Mount a playlist beside itself, or take that mount away',
  usage: 'FILE',
  arity: [1, 1],
  description:
    'What a double-click runs after `alcove setup desktop`: `x.playlist` is mounted on `x playlist`. With no terminal, a failure comes as a notification.',
  options: {},
  async run([file = ''], _options, context) {
    const { terminal } = context;
    try {
      const { path, isMounted } = await open.run({ args: [file] }, context);
      terminal.line(`${isMounted ? 'Mounted' : 'Unmounted'} ${terminal.show(path)}`);
    } catch (error) {
      if (!isTerminal(2)) await notify(`Alcove can't open ${basename(file)}`, sentenceOf(problemOf(error)));
      throw error;
    }
  },
});
