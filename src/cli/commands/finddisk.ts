import { findDisk } from '../../app/search/find-disk.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Print where a disk is mounted (scripts from `find --script` call this)',
  usage: 'DISK [FOLDER]',
  arity: [1, 2],
  description:
    'DISK is the description in the script. With FOLDER, it fails unless that is the folder that was scanned.',
  options: {},
  async run(args, _options, context) {
    const { terminal } = context;
    terminal.line(terminal.show(await findDisk.run({ args }, context)));
  },
});
