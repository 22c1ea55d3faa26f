import { problemOf } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import { columns } from '../columns.ts';
import type { Context, Option } from '../command.ts';
import { optionSynopsis } from '../help.ts';

/** An older tool's command line. It gets its arguments as they were typed, and returns the original's exit code. */
export interface Tool {
  /** The exit code for a mistake of usage. Default: 1, as for any other error. */
  usageExit?: number;
  run(args: string[], context: Context): Promise<number | void> | number | void;
}

export const HELP = { help: { short: 'h', help: 'show this help' } } as const;

export async function runTool(name: string, tool: Tool, args: string[], context: Context): Promise<number | void> {
  try {
    return await tool.run(args, context);
  } catch (error) {
    const problem = problemOf(error);
    if (problem.code === 'usage') problem.remedy ??= `See \`${name} --help\`.`;
    context.terminal.error(problem);
    return problem.code === 'usage' ? (tool.usageExit ?? 1) : 1;
  }
}

/** Options without a help text are older spellings, and are not shown. */
export function toolHelp(usage: string[], options: Record<string, Option> = {}): string {
  const rows: string[][] = [];
  for (const [name, option] of Object.entries(options)) {
    const indent = option.short ? '  ' : '      ';
    if (option.help) rows.push([indent + optionSynopsis(name, option), option.help]);
  }
  const sections = [`Usage: ${usage.join('\n       ')}`];
  if (rows.length > 0) sections.push(['Options:', ...columns(rows)].join('\n'));
  sections.push('This is Alcove. Its docs/switching.md says where it differs.');
  return `${sections.join('\n\n')}\n`;
}

/** Scripts may read the version, so the line starts with that of the original tool. */
export function versionLine(original: string): string {
  return `${original} (alcove ${installedVersion()})`;
}
