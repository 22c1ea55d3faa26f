import { knownIndexes, knownResources } from '../../app/machine/names.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { listCommands } from '../help.ts';
import { defineCommand, type Option } from '../command.ts';

export default defineCommand({
  summary: 'List what could complete a command line (the shell completions call this)',
  usage: 'WORD…',
  arity: [0, Infinity],
  options: {},
  raw: true,
  run(words, _options, { paths, terminal }) {
    // The shell passes the word as it is typed so far, with its quoting.
    const typed = (words.at(-1) ?? '').replace(/^['"]/, '').replace(/\\(.)/g, '$1');
    const offered = new Set(candidates(words.slice(0, -1), typed, paths));
    for (const word of offered) {
      if (word.startsWith(typed)) terminal.line(word);
    }
  },
});

/** What may follow the finished words. `typed` is the start of the next word. */
function candidates([name, ...earlier]: string[], typed: string, paths: Paths): readonly string[] {
  const commands = listCommands();
  if (name === undefined || name === 'help') return Object.keys(commands).filter((command) => command !== 'complete');
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command) return [];
  const namesOf = (resources: ResourceRef[]): string[] =>
    resources.map((resource) => (typed.includes('/') ? labelOf(resource) : resource.name));

  const [optionName, option] = optionSpelledAs(earlier.at(-1), command.options) ?? [];
  if (option?.value) return option.choices ?? (optionName === 'in' ? namesOf(knownIndexes(paths)) : []);
  if (typed.startsWith('-')) return [...Object.keys(command.options), 'help'].map((key) => `--${key}`);

  const { completes = 'files' } = command;
  if (completes === 'resources') return namesOf(knownResources(paths));
  if (completes === 'indexes') return namesOf(knownIndexes(paths));
  // The shell completes file names itself, and a command's own words come only as its first argument.
  return completes === 'files' || earlier.length > 0 ? [] : completes;
}

function optionSpelledAs(word: string | undefined, options: Record<string, Option>): [string, Option] | undefined {
  return Object.entries(options).find(([name, { short }]) => word === `--${name}` || (short && word === `-${short}`));
}
