import { problemOf } from '../../base/error.ts';
import { formatTime } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { WatchListener } from '../../reconciler/watch/loop.ts';
import { printFailure } from '../reconciling/print-report.ts';
import { shareLines } from '../reconciling/report-text.ts';
import type { Terminal } from '../terminal.ts';
import { failureText, keepStatusFile } from './status-file.ts';

/** Prints each thing done, and each standing trouble once: again only after it has gone away. */
export function watchLog(terminal: Terminal, statusFile: string | undefined): WatchListener {
  let told = new Set<string>();
  const say = (text: string): void => {
    terminal.line(`${formatTime(Date.now())} ${printable(text)}`);
    terminal.flush();
  };
  return {
    say,
    changed: (change) => say(`${change.sign} ${labelOf(change)}  ${change.action}  ${change.reason}`),
    progress: (owner, progress) => terminal.progress(labelOf(owner), progress),
    standing(standing) {
      const now = new Set<string>();
      const isNews = (text: string): boolean => now.add(text) && !told.has(text);
      const errors = [...standing.errors];
      try {
        if (statusFile) keepStatusFile(statusFile, standing);
      } catch (error) {
        errors.push(problemOf(error));
      }
      for (const error of errors) if (isNews(failureText(error))) printFailure(terminal, error);
      if (standing.refusal && isNews(standing.refusal)) say(standing.refusal);
      const waits = standing.waiting.filter((wait) => isNews(`${labelOf(wait)} ${wait.reason}`));
      for (const { label, item } of shareLines(waits, (wait) => wait.reason)) say(`! ${label}  wait  ${item.reason}`);
      for (const warning of standing.warnings) {
        const text = `${labelOf(warning)}: ${warning.detail}; ${warning.lines[0]}${warning.lines.length > 1 ? '; …' : ''}`;
        if (isNews(text)) terminal.warn(text);
      }
      told = now;
    },
  };
}
