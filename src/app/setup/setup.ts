import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { FLAG, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation } from '../operation.ts';

export const SETUP_TARGETS = ['desktop', 'systemd', 'completions', 'aliases', 'mister'] as const;

const OPTIONS_OF_WATCH = { file: TEXT, git: TEXT, ref: TEXT, path: TEXT, interval: TEXT, push: FLAG };

/**
 * Connects Alcove to the desktop, the boot or the shell, or with `remove` disconnects it. Its output says what was done.
 * `tools` names the older tools that `aliases` installs, which only the command line knows.
 */
export const setup = defineOperation({
  name: 'setup',
  access: 'write',
  input: inputSchema([1, 1], { remove: FLAG, locate: FLAG, tools: TEXT_LIST, ...OPTIONS_OF_WATCH }),
  async run({ args: [word = ''], remove = false, locate = false, tools = [], ...feed }, context): Promise<void> {
    const target = SETUP_TARGETS.find((each) => each === word);
    if (!target) {
      throw new AlcoveError('usage', `there is nothing called "${word}" to set up`, {
        remedy: didYouMean(word, SETUP_TARGETS),
      });
    }
    const given = Object.entries(feed).filter(([, value]) => value !== undefined && value !== false);
    const [stray] = given.find(([name]) => name in OPTIONS_OF_WATCH) ?? [];
    if (stray && target !== 'systemd') throw new AlcoveError('usage', `--${stray} goes with \`setup systemd\``);
    if (locate && target !== 'aliases') throw new AlcoveError('usage', '--locate goes with `setup aliases`');
    switch (target) {
      case 'desktop':
        return (await import('./desktop.ts')).setupDesktop(remove, context);
      case 'systemd':
        return (await import('./systemd.ts')).setupSystemd(remove, feed, context);
      case 'completions':
        return (await import('./completions.ts')).setupCompletions(remove, context);
      case 'aliases':
        return (await import('./aliases.ts')).setupAliases({ remove, locate, tools }, context);
      case 'mister':
        return (await import('./mister.ts')).setupMister(remove, context);
    }
  },
});
