import { failureText } from '../../app/watch/status-file.ts';
import type { Health, WatchLog } from '../../app/watch/watch.ts';
import { sentenceOf } from '../../base/error.ts';
import { formatTime } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { printFailure } from '../reconciling/print-report.ts';
import { shareLines } from '../reconciling/report-text.ts';
import type { Terminal } from '../terminal.ts';

/** Prints each change. An error, a wait or a warning is printed when it begins, and not again while it lasts. */
export function watchLog(terminal: Terminal): WatchLog {
  let ofLastPass = new Set<string>();

  function say(text: string): void {
    terminal.line(`${formatTime(Date.now())} ${printable(text)}`);
    terminal.flush();
  }

  function passEnded({ errors, refusal, waiting, warnings, manifestWarnings = [] }: Health): void {
    const ofThisPass = new Set<string>();
    const isNew = (text: string): boolean => {
      ofThisPass.add(text);
      return !ofLastPass.has(text);
    };
    for (const error of errors) {
      if (isNew(failureText(error))) printFailure(terminal, error);
    }
    for (const warning of manifestWarnings) {
      if (isNew(sentenceOf(warning))) terminal.warnAt(warning);
    }
    if (refusal && isNew(refusal)) say(refusal);
    const waits = waiting.filter((wait) => isNew(`${labelOf(wait)} ${wait.reason}`));
    for (const { label, item } of shareLines(waits, (wait) => wait.reason)) say(`! ${label}  wait  ${item.reason}`);
    for (const warning of warnings) {
      const more = warning.lines.length > 1 ? '; …' : '';
      const text = `${labelOf(warning)}: ${warning.detail}; ${warning.lines[0]}${more}`;
      if (isNew(text)) terminal.warn(text);
    }
    ofLastPass = ofThisPass;
  }

  return {
    say,
    changed: (change) => say(`${change.sign} ${labelOf(change)}  ${change.action}  ${change.reason}`),
    passEnded,
  };
}
