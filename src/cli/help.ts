import type { Command, Option } from './command.ts';
import { columns } from './columns.ts';

/** `-f, --file PATH`. */
export function optionSynopsis(name: string, { short, value, choices }: Option): string {
  return `${short ? `-${short}, ` : ''}--${name}${value ? ` ${choices?.join('|') ?? value}` : ''}`;
}

export function synopsis(name: string, { usage, options }: Pick<Command, 'usage' | 'options'>): string {
  return ['alcove', name, Object.keys(options).length > 0 && '[OPTIONS]', usage].filter(Boolean).join(' ');
}

export function helpText(name: string, command: Omit<Command, 'run'>): string {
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
