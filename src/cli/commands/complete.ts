import type { Paths } from '../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { listCommands } from '../command-list.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'List what could complete a command line (the shell completions call this)',
  usage: 'WORD…',
  arity: [0, Infinity],
  options: {},
  raw: true,
  run(words, _options, { paths, terminal }) {
    // The shell passes the word as it is typed so far, with its quoting.
    const typed = (words.at(-1) ?? '').replace(/^['"]/, '').replace(/\\(.)/g, '$1');
    for (const word of new Set(candidates(words.slice(0, -1), typed, paths)))
      if (word.startsWith(typed)) terminal.line(word);
  },
});

function candidates([name, ...before]: string[], typed: string, paths: Paths): readonly string[] {
  const commands = listCommands();
  if (name === undefined || name === 'help') return Object.keys(commands).filter((command) => command !== 'complete');
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command) return [];
  const names = (resources: ResourceRef[]): string[] =>
    resources.map((resource) => (typed.includes('/') ? labelOf(resource) : resource.name));
  const indexes = (): ResourceRef[] => listIndexes(paths, () => undefined);
  const [long, option] =
    Object.entries(command.options).find(([key, { short }]) =>
      [`--${key}`, `-${short}`].includes(before.at(-1) ?? ''),
    ) ?? [];
  if (option?.value) return option.choices ?? (long === 'in' ? names(indexes()) : []);
  if (typed.startsWith('-')) return [...Object.keys(command.options), 'help'].map((key) => `--${key}`);
  const { completes = 'files' } = command;
  if (completes === 'resources') return names([...readInventory(paths).resources, ...indexes()]);
  if (completes === 'indexes') return names(indexes());
  return completes === 'files' || before.length > 0 ? [] : completes;
}
