import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { defineCommand } from '../command.ts';
import { FEED_OPTIONS } from '../watching/feed-options.ts';

const TARGETS = {
  desktop: async () => (await import('../setup/desktop.ts')).setupDesktop,
  systemd: async () => (await import('../setup/systemd.ts')).setupSystemd,
  completions: async () => (await import('../setup/completions.ts')).setupCompletions,
  aliases: async () => (await import('../setup/aliases.ts')).setupAliases,
  mister: async () => (await import('../setup/mister.ts')).setupMister,
};
const NAMES = Object.keys(TARGETS) as (keyof typeof TARGETS)[];

export default defineCommand({
  summary: 'Connect Alcove to the desktop, the boot or the shell',
  usage: NAMES.join('|'),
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
  options: { remove: { help: 'take it out again' }, ...FEED_OPTIONS },
  completes: NAMES,
  async run([word], options, context) {
    const name = NAMES.find((each) => each === word);
    if (!name)
      throw new AlcoveError('usage', `there is nothing called "${word}" to set up`, {
        remedy: didYouMean(word!, NAMES),
      });
    const stray = Object.keys(FEED_OPTIONS).find((key) => options[key as keyof typeof FEED_OPTIONS] !== undefined);
    if (stray && name !== 'systemd') throw new AlcoveError('usage', `--${stray} goes with \`setup systemd\``);
    return (await TARGETS[name]())(options, context);
  },
});
