import type { BranchOptions } from '../../reports/browse/branches.ts';
import { wholeNumber } from '../arguments.ts';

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

export function branchOptions(
  options: { recursive: boolean; depth?: string; size: boolean; archives: boolean },
  usualDepth: number,
): BranchOptions {
  const { recursive, depth, size, archives } = options;
  return {
    depth: depth === undefined ? (recursive ? Infinity : usualDepth) : wholeNumber('--depth', depth),
    bySize: size,
    archives,
  };
}
