import type { Transfer } from '../../app/copies/backup.ts';
import type { Retrieval } from '../../app/copies/restore.ts';
import { formatAmount, formatCount } from '../../base/quantities.ts';
import type { Terminal } from '../terminal.ts';

export const COPYING_OPTIONS = {
  'dry-run': { short: 'n', help: 'say what would be copied, and change nothing' },
  json: { help: 'print the result as JSON' },
} as const;

/** `done` is what became of the files, such as `copied`. `as` joins a file to the other name in its remark. */
export function printTransfer(
  title: string,
  transfer: Transfer,
  words: { done: string; as: string; dryRun: boolean },
  terminal: Terminal,
): void {
  const { copied, present, failed, failures, renamed, stopped } = transfer;
  for (const { index, path, as } of renamed) terminal.line(terminal.show(`${index}:${path} ${words.as} ${as}`));
  for (const { index, path, cause } of failures) terminal.warn(`${index}:${path}: ${cause}`);
  if (failed.files > failures.length) terminal.warn(`and ${formatCount(failed.files - failures.length)} more`);
  const counts = [`${formatAmount(copied)} ${words.dryRun ? 'would be ' : ''}${words.done}`];
  if (present.files > 0) counts.push(`${formatCount(present.files)} there already`);
  if (failed.files > 0) counts.push(`${formatCount(failed.files)} failed`);
  terminal.line(`${terminal.show(title)}: ${counts.join(', ')}`);
  if (stopped !== undefined) terminal.error({ code: 'refused', message: stopped });
}

export function printDisksToConnect({ next }: Retrieval, terminal: Terminal): void {
  for (const [at, { name, location, ...amount }] of next.entries()) {
    const disk = terminal.show(location ? `${name} (${location})` : name);
    terminal.line(`${at === 0 ? 'Next' : 'Then'} connect ${disk} for ${formatAmount(amount)}, and run this again.`);
  }
}
