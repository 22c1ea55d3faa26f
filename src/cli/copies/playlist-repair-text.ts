import { basename } from 'node:path';
import type { LeftEntry, ListChange, ListDifference, PlaylistRepair } from '../../app/playlists/repair-result.ts';
import { counted, formatCount } from '../../base/quantities.ts';
import type { Terminal } from '../terminal.ts';

/** A plain move needs no remark. */
const REMARKS: Partial<Record<ListChange['by'], string>> = {
  audio: 'the same sound, with other tags',
  likely: 'the likely match',
  accepted: 'as accepted',
};

export function printDifference({ file, changes }: ListDifference, terminal: Terminal): void {
  terminal.line(terminal.paint('bold', terminal.show(file)));
  for (const { line, from, to, by } of changes) {
    const remark = REMARKS[by] === undefined ? '' : `  (${REMARKS[by]})`;
    const number = String(line).padStart(4);
    terminal.line(terminal.paint('red', `${number} - ${terminal.show(from)}`));
    terminal.line(terminal.paint('green', `${number} + ${terminal.show(to)}`) + remark);
  }
  // The list is written next, and then this is the only record of its old paths.
  terminal.flush();
}

/** What follows the lists' differences: the failures, the entries that are left, and the totals. */
export function printPlaylistRepair({ name, lists, left }: PlaylistRepair, dryRun: boolean, terminal: Terminal): void {
  for (const { file, error } of lists) {
    if (error !== undefined) terminal.error({ code: 'refused', message: `${file} was left as it is: ${error}` });
  }
  for (const entry of left) printLeft(entry, terminal);

  const changed = lists.reduce((sum, { changes, error }) => sum + (error === undefined ? changes.length : 0), 0);
  const counts = [`${counted(changed, 'entry', 'entries')} ${dryRun ? 'would be ' : ''}repaired`];
  if (left.length > 0) counts.push(`${formatCount(left.length)} left`);
  terminal.line(`${terminal.show(name)}: ${counts.join(', ')}`);
  if (left.some(({ choices }) => choices.length > 0)) {
    const likely = left.some((entry) => entry.likely !== undefined) ? '--likely takes every likely match. ' : '';
    terminal.line(`${likely}--accept PATH takes the match that you name.`);
  } else if (left.length > 0) {
    terminal.line('Files are looked for in your databases and connected catalogs. `alcove update` refreshes those.');
  }
}

function printLeft({ list, entry, cause, likely, choices }: LeftEntry, terminal: Terminal): void {
  terminal.line(terminal.show(`? ${entry} (${list === undefined ? 'files' : basename(list)}): ${cause}`));
  for (const path of choices) terminal.line(`    ${path === likely ? 'likely' : ' maybe'} ${terminal.show(path)}`);
}
