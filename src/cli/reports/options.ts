import type { TreeInput } from '../../app/browse/tree-input.ts';
import { wholeNumber } from '../arguments.ts';
import type { OptionValues } from '../command.ts';

export const JSON_OPTION = { help: 'the same as --format json' } as const;

const REPORT_FORMATS = ['text', 'json', 'csv'] as const;

export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** The options of every command that prints a report. */
export const REPORT_OPTIONS = {
  format: { value: 'FORMAT', choices: REPORT_FORMATS, help: 'how to print the result (default: text)' },
  json: JSON_OPTION,
} as const;

/** The options of the commands that go down a tree. */
export const TREE_OPTIONS = {
  recursive: { short: 'r', help: 'go all the way down' },
  depth: { short: 'd', value: 'N', help: 'go N levels down' },
  size: { short: 'S', help: 'sort by size, the largest first' },
  archives: { short: 'a', help: 'go into archives' },
} as const;

export function formatOf(options: { format?: ReportFormat; json: boolean }): ReportFormat {
  return options.json ? 'json' : (options.format ?? 'text');
}

/** The values of `TREE_OPTIONS`, as an operation takes them. */
export function treeInput({ recursive, depth, size, archives }: OptionValues<typeof TREE_OPTIONS>): TreeInput {
  return { recursive, depth: depth === undefined ? undefined : wholeNumber('--depth', depth), size, archives };
}
