import fs from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../base/installation.ts';
import type { Command, Option } from './command.ts';
import { columns } from './columns.ts';

export type CommandFacts = Omit<Command, 'run'>;

/** Every command by name. The build writes this list, so that no command has to be loaded to read it. */
export function listCommands(): Record<string, CommandFacts> {
  const text = fs.readFileSync(join(packageRoot, 'dist', 'commands.json'), 'utf8');
  return JSON.parse(text) as Record<string, CommandFacts>;
}

/** `-f, --file PATH`. */
export function optionSynopsis(name: string, { short, value, choices }: Option): string {
  const flags = short ? `-${short}, --${name}` : `--${name}`;
  return value ? `${flags} ${choices?.join('|') ?? value}` : flags;
}

export function synopsis(name: string, { usage, options }: Pick<Command, 'usage' | 'options'>): string {
  return ['alcove', name, Object.keys(options).length > 0 && '[OPTIONS]', usage].filter(Boolean).join(' ');
}

export function helpText(name: string, command: CommandFacts): string {
  const options = Object.entries(command.options).map(([long, option]) => [
    (option.short ? '  ' : '      ') + optionSynopsis(long, option),
    option.help,
  ]);
  const sections = [
    `Usage: ${synopsis(name, command)}`,
    command.summary,
    command.description,
    ['Options:', ...columns([...options, ['  -h, --help', 'show this help']])].join('\n'),
    command.examples && ['Examples:', ...command.examples.map((example) => `  ${example}`)].join('\n'),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
