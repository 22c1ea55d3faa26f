import { AlcoveError } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import { didYouMean } from '../../base/suggest.ts';
import { columns } from '../columns.ts';
import { defineCommand } from '../command.ts';
import { helpText, listCommands } from '../help.ts';

/** In the order in which they are listed. A command that is in none of them comes last. */
const GROUPS: Record<string, string[]> = {
  'Every day': ['find', 'ls', 'du', 'where', 'add', 'update', 'status', 'serve'],
  'Getting started': ['init', 'apply', 'import', 'setup', 'doctor'],
  'Disks and their copies': [
    'diff',
    'verify',
    'dupes',
    'coverage',
    'backup',
    'restore',
    'repair',
    'history',
    'export',
    'undo',
  ],
  'Folders with no manifest': ['mount', 'unmount', 'open'],
  Games: ['launch', 'metadata', 'db'],
  Manifests: ['edit', 'rename', 'rm', 'validate', 'plan', 'watch', 'down', 'logs'],
};

// Also runs for whatever is not a command: no arguments, `--version`, or a typing mistake.
export default defineCommand({
  summary: 'List the commands, or explain one',
  usage: '[COMMAND]',
  arity: [0, Infinity],
  options: {},
  raw: true,
  run([name], _options, { terminal }) {
    const commands = listCommands();
    if (name === '--version' || name === '-V' || name === 'version')
      return terminal.line(`alcove ${installedVersion()}`);
    if (name !== undefined && name !== '--help' && name !== '-h') {
      const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
      if (command) return terminal.write(helpText(name, command));
      throw new AlcoveError('usage', `"${name}" is not a command`, {
        remedy: didYouMean(name, Object.keys(commands)) ?? '`alcove --help` lists them.',
      });
    }
    const grouped = Object.values(GROUPS).flat();
    const groups = { ...GROUPS, More: Object.keys(commands).filter((command) => !grouped.includes(command)) };
    terminal.line('Alcove finds your files, remembers your disks, and shows lists and searches as folders.');
    terminal.line('\nUsage: alcove COMMAND [OPTIONS]');
    for (const [title, names] of Object.entries(groups)) {
      const rows = names.flatMap((each) => (commands[each] ? [[`  ${each.padEnd(8)}`, commands[each].summary]] : []));
      terminal.line(`\n${terminal.paint('bold', title)}\n${columns(rows).join('\n')}`);
    }
    terminal.line('\n`alcove COMMAND --help` says more. New here? Start with `alcove init`.');
  },
});
