import { setup, SETUP_TARGETS } from '../../app/setup/setup.ts';
import { defineCommand } from '../command.ts';
import { TOOL_NAMES } from '../compat/tool-names.ts';
import { FEED_OPTIONS } from '../watching/feed-options.ts';

export default defineCommand({
  summary: 'Connect Alcove to the desktop, the boot or the shell',
  usage: SETUP_TARGETS.join('|'),
  arity: [1, 1],
  description: [
    'desktop      a double-click on a .playlist file mounts it',
    'systemd      `alcove watch` runs as a service: a user unit, or for root a system unit. It takes the options of watch below',
    'completions  for bash, zsh and fish',
    "aliases      the older tools' commands, with their own flags",
    'mister       `alcove watch` starts at every boot of a MiSTer',
    '',
    'Each can be run twice, and replaces no file that it did not write.',
  ].join('\n'),
  options: {
    remove: { help: 'take it out again' },
    locate: { help: 'with `aliases`: also install `alcove-locate` under the name `locate`' },
    ...FEED_OPTIONS,
  },
  completes: SETUP_TARGETS,
  run: (args, options, context) =>
    setup.run({ ...options, args, tools: [...TOOL_NAMES, 'catalogfs_lister.py'] }, context),
});
