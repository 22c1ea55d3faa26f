import type { OperationEvent } from '../app/operation.ts';
import { currentFolder, pathsFrom } from '../base/paths.ts';
import type { Context } from './command.ts';
import type { Terminal } from './terminal.ts';

/** The context of a command that runs in this process. */
export function commandContext(terminal: Terminal): Context {
  let signal: AbortSignal | undefined;
  return {
    terminal,
    env: process.env,
    paths: pathsFrom(process.env),
    cwd: currentFolder(),
    // A command is stopped by ending its process, so this is never aborted. It is made on demand, to keep start-up short.
    get signal() {
      return (signal ??= new AbortController().signal);
    },
    emit: (event) => showEvent(terminal, event),
  };
}

function showEvent(terminal: Terminal, event: OperationEvent): void {
  switch (event.type) {
    case 'note':
      return terminal.note(event.text);
    case 'warning':
      return event.problem ? terminal.warnAt(event.problem) : terminal.warn(event.text);
    case 'problem':
      return terminal.error(event.problem);
    case 'progress':
      return terminal.progress(event.label, event.progress);
    case 'output':
      return terminal.write(event.data);
  }
}
